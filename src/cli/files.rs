//! Every file that the commands read or write goes through here.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use tempfile::TempPath;

use crate::{Error, limits};

/// Reads a text file of at most 64 MiB, in UTF-8 or UTF-16.
pub(super) fn read(path: &Path) -> Result<String, Error> {
    decode(&read_bytes(path)?).map_err(|error| error.within(path.display()))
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

fn decode(bytes: &[u8]) -> Result<String, Error> {
    let (encoding, bytes) = marked(bytes, None).unwrap_or((UTF_8, bytes));
    decode_as(encoding, bytes)
}

/// Decodes a table, which may be in a legacy code page. If that is assumed, a remark says so.
pub(super) fn decode_table(
    bytes: &[u8],
    given: Option<&'static Encoding>,
) -> Result<(String, Option<String>), Error> {
    let (text, remark) = match (marked(bytes, given), str::from_utf8(bytes)) {
        (Some((encoding, bytes)), _) => (decode_as(encoding, bytes)?, None),
        (None, Ok(text)) => (text.into(), None),
        // Some of it is UTF-8, so it is damaged, or in a code page with several bytes to a letter.
        (None, Err(_)) if bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) => {
            let advised = |error: Error| Error::new(format!("{error}, or give --encoding"));
            (decode_as(UTF_8, bytes).map_err(advised)?, None)
        }
        (None, Err(_)) => {
            let remark = "The file is not UTF-8 and is read as windows-1252; --encoding names another code page.";
            (decode_as(WINDOWS_1252, bytes)?, Some(remark.into()))
        }
    };
    if text.contains('\0') || bytes.starts_with(b"PK\x03\x04") {
        return Err(Error::new(
            "the file is not text in UTF-8, UTF-16 or a code page; save it as CSV",
        ));
    }
    Ok((text, remark))
}

/// The encoding that a byte-order mark, the user or the zero bytes of UTF-16 tell, and the text.
fn marked<'a>(
    bytes: &'a [u8],
    given: Option<&'static Encoding>,
) -> Option<(&'static Encoding, &'a [u8])> {
    if let Some((encoding, length)) = Encoding::for_bom(bytes) {
        return Some((encoding, &bytes[length..]));
    }
    let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let is_zero =
        |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count() * 4 > pairs.len();
    let utf16 = match (is_zero(0), is_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    };
    Some((given.or(utf16)?, bytes))
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8]) -> Result<String, Error> {
    let (text, is_malformed) = encoding.decode_without_bom_handling(bytes);
    if !is_malformed {
        return Ok(text.into_owned());
    }
    let valid = text.split(char::REPLACEMENT_CHARACTER).next();
    Err(Error::new(format!(
        "line {} is not {} text; save the file as UTF-8",
        valid.unwrap_or_default().split('\n').count(),
        encoding.name()
    )))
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
            assert_eq!(decode(bytes).unwrap(), "πr");
        }
        let error = decode(b"a\nMat\xe9rn").unwrap_err();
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
