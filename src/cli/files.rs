//! Every file that the commands read or write goes through here.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, limits};

/// Reads a text file of at most 64 MiB, in UTF-8, or in UTF-16 with a byte-order mark.
pub(super) fn read(path: &Path) -> Result<String, Error> {
    let mut bytes = Vec::new();
    // The size on record may be missing or out of date, so the reading itself is capped.
    File::open(path)
        .and_then(|file| file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| failure("read", path, &error))?;
    decode(bytes).map_err(|error| error.within(path.display()))
}

fn decode(bytes: Vec<u8>) -> Result<String, Error> {
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(Error::new("the file is past the limit of 64 MiB"));
    }
    match &bytes[..] {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest.to_vec()),
        _ => utf8(bytes),
    }
}

fn utf8(bytes: Vec<u8>) -> Result<String, Error> {
    String::from_utf8(bytes).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        let line = valid.split(|&byte| byte == b'\n').count();
        Error::new(format!(
            "line {line} is not UTF-8 text; save the file as UTF-8"
        ))
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let (pairs, odd) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
    let text = text.ok().filter(|_| odd.is_empty());
    text.ok_or_else(|| Error::new("the file is not valid UTF-16 text; save it as UTF-8"))
}

/// Writes a file whole or not at all.
pub(super) fn write(path: &Path, contents: &str) -> Result<(), Error> {
    write_all([(path.to_path_buf(), contents)])
}

/// Writes files under `folder`, which is made if need be.
pub(super) fn write_into(folder: &Path, files: &[(impl AsRef<Path>, String)]) -> Result<(), Error> {
    let files = files
        .iter()
        .map(|(name, contents)| (folder.join(name), contents.as_str()));
    for (path, _) in files.clone() {
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).map_err(|error| failure("create the folder", parent, &error))?;
    }
    write_all(files)
}

/// No file is replaced until all are on disk, so a full disk leaves the earlier ones as they were.
fn write_all<'a>(files: impl IntoIterator<Item = (PathBuf, &'a str)>) -> Result<(), Error> {
    let mut staged = Vec::new();
    for (path, contents) in files {
        staged.extend(stage(&path, contents).map_err(|error| failure("write", &path, &error))?);
    }
    staged.into_iter().try_for_each(|(temporary, path)| {
        temporary
            .persist(&path)
            .map_err(|failed| failure("write", &path, &failed.error))
    })
}

/// Puts `contents` beside the file that `path` leads to. A device or a pipe is written in place.
fn stage(path: &Path, contents: &str) -> io::Result<Option<(TempPath, PathBuf)>> {
    let (target, permissions) = match fs::metadata(path) {
        Ok(found) if !found.is_file() => return fs::write(path, contents).map(|()| None),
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
    Ok(Some((temporary.into_temp_path(), target)))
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
    fn text_from_windows_editors_is_read() {
        for bytes in [
            &b"\xef\xbb\xbf\xcf\x80r"[..],
            b"\xff\xfe\xc0\x03r\0",
            b"\xfe\xff\x03\xc0\0r",
        ] {
            assert_eq!(decode(bytes.to_vec()).unwrap(), "πr");
        }
        let error = decode(b"a\nMat\xe9rn".to_vec()).unwrap_err();
        assert!(error.message().starts_with("line 2 is not UTF-8"));
    }

    #[test]
    fn one_failure_leaves_every_file_as_it_was() {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        fs::write(folder.join("first"), "old").unwrap();
        fs::create_dir(folder.join("second")).unwrap();
        let files = ["first", "second"].map(|name| (name, String::from("new")));
        assert!(write_into(folder, &files).is_err());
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
