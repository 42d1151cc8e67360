//! Every file that the commands read or write goes through here.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::decode::decode;
use super::{console, signals};
use crate::{Error, limits};

/// Reads a text file of at most 64 MiB. If its code page is assumed, a note says so.
pub(super) fn read(path: &Path) -> Result<String, Error> {
    let place = path.display();
    let decoded = decode(&read_bytes(path)?, None, "").map_err(|error| error.within(&place))?;
    if decoded.is_assumed_1252 {
        console::tell(format_args!(
            "note: {place}: The file is not UTF-8 and is read as windows-1252."
        ));
    }
    Ok(decoded.text)
}

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    // The size on record may be missing or out of date, so the reading itself is capped.
    File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| failure("read", path, &error))?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(Error::new("the file is past the limit of 64 MiB").within(path.display()));
    }
    Ok(bytes)
}

/// Writes a file whole or not at all.
pub(super) fn write(path: &Path, contents: &str) -> Result<(), Error> {
    write_set(&[], vec![(path.to_path_buf(), contents)])
}

/// Writes files under `folder`, which is made if need be, and as part of the same set one `other`.
pub(super) fn write_into(
    folder: &Path,
    files: &[(impl AsRef<Path>, String)],
    other: Option<(&Path, &str)>,
) -> Result<(), Error> {
    let mut files: Vec<_> = files
        .iter()
        .map(|(name, contents)| (folder.join(name), contents.as_str()))
        .collect();
    let parents = files.iter().filter_map(|(path, _)| path.parent());
    let folders: Vec<_> = parents.map(Path::to_path_buf).collect();
    files.extend(other.map(|(path, contents)| (path.to_path_buf(), contents)));
    write_set(&folders, files)
}

/// No file is replaced until all are on disk, and then all are. So a full disk or Ctrl-C leaves
/// either the earlier set or the new one, and nothing else.
fn write_set(folders: &[PathBuf], files: Vec<(PathBuf, &str)>) -> Result<(), Error> {
    let is_special = |path: &Path| fs::metadata(path).is_ok_and(|found| !found.is_file());
    let (special, files): (Vec<_>, Vec<_>) = files.into_iter().partition(|own| is_special(&own.0));
    // A device or a pipe is written in place. That may wait for ever, so Ctrl-C must still work.
    for (path, contents) in special {
        fs::write(&path, contents).map_err(|error| failure("write", &path, &error))?;
    }
    signals::deferred(|| {
        let mut made = Vec::new();
        let result = make_folders(folders, &mut made).and_then(|()| replace(&files));
        if result.is_err() {
            made.iter().rev().for_each(|own| drop(fs::remove_dir(own)));
        }
        result
    })
}

/// Adds each folder that was missing to `made`, the outer ones first.
fn make_folders<'a>(folders: &'a [PathBuf], made: &mut Vec<&'a Path>) -> Result<(), Error> {
    folders.iter().try_for_each(|folder| {
        let missing: Vec<_> = folder.ancestors().take_while(|own| !own.exists()).collect();
        made.extend(missing.into_iter().rev());
        fs::create_dir_all(folder).map_err(|error| failure("create the folder", folder, &error))
    })
}

fn replace(files: &[(PathBuf, &str)]) -> Result<(), Error> {
    let staged = files.iter().map(|(path, contents)| {
        let staged = signals::none_pending().and_then(|()| stage(path, contents));
        staged.map_err(|error| failure("write", path, &error))
    });
    let staged: Vec<_> = staged.collect::<Result<_, _>>()?;
    staged.into_iter().try_for_each(|(temporary, path)| {
        temporary
            .persist(&path)
            .map_err(|failed| failure("write", &path, &failed.error))
    })
}

/// Puts `contents` beside the file that `path` leads to.
fn stage(path: &Path, contents: &str) -> io::Result<(TempPath, PathBuf)> {
    let (target, permissions) = match fs::metadata(path) {
        Ok(found) => (fs::canonicalize(path)?, Some(found.permissions())),
        Err(_) => (std::path::absolute(path)?, None),
    };
    // Made like any new file: the default for temporary ones is that nobody else can read them.
    let mut temporary = tempfile::Builder::new()
        .prefix(".bochner-")
        .make_in(target.parent().unwrap_or(&target), |path| {
            File::create_new(path)
        })?;
    let file = temporary.as_file_mut();
    permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
    file.write_all(contents.as_bytes())?;
    file.sync_data()?;
    Ok((temporary.into_temp_path(), target))
}

/// Fails if `path` could not be written now, and changes nothing. A device or a pipe passes.
pub(super) fn probe(path: &Path) -> Result<(), Error> {
    let tried = match fs::metadata(path) {
        Ok(found) if !found.is_file() => Ok(()),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => stage(path, "").map(drop),
    };
    tried.map_err(|error| failure("write", path, &error))
}

fn failure(action: &str, path: &Path, error: &io::Error) -> Error {
    let cause = error.to_string();
    let cause = cause.split(" (os error").next().unwrap_or_default();
    Error::new(format!("cannot {action} {}: {cause}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_failure_leaves_every_file_as_it_was() {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        fs::write(folder.join("first"), "old").unwrap();
        fs::create_dir(folder.join("second")).unwrap();
        let files = ["first", "second"].map(|name| (name, String::from("new")));
        assert!(write_into(folder, &files, None).is_err());
        assert_eq!(read(&folder.join("first")).unwrap(), "old");
        assert_eq!(fs::read_dir(folder).unwrap().count(), 2);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_followed_and_not_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
        fs::write(&file, "old").unwrap();
        std::os::unix::fs::symlink(&file, &link).unwrap();
        write(&link, "new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(read(&file).unwrap(), "new");
    }
}
