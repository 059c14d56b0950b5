//! Finds clingo's shared library, and checks that it is the right one.

use std::ffi::c_int;
use std::path::{Path, PathBuf};
use std::{env, fmt};

use libloading::Library;

use super::functions::Functions;
use crate::solve::{Error, Result};

/// Releases 5.5 to 5.8 share one file name, but not the types of their functions.
const VERSION: [c_int; 2] = [5, 8];
const VARIABLE: &str = "ASP_GROUND_LIBCLINGO";

const FILE_NAMES: &[&str] = if cfg!(target_os = "macos") {
    &["libclingo.4.dylib", "libclingo.dylib"]
} else if cfg!(windows) {
    &["clingo.dll"]
} else {
    &["libclingo.so.4", "libclingo.so"]
};

/// A loaded `libclingo` 5.8. It stays loaded until the process ends, so get it once and copy it.
#[derive(Clone, Copy)]
pub struct Clingo(pub(super) &'static Functions);

impl Clingo {
    /// Loads the file that the environment variable `ASP_GROUND_LIBCLINGO` names.
    ///
    /// Without that, it takes the first of the right version from the active conda environment, from
    /// beside a `clingo` command on the `PATH`, and from the system's folders of libraries.
    pub fn find() -> Result<Clingo> {
        if let Some(path) = env::var_os(VARIABLE).filter(|path| !path.is_empty()) {
            let refusal = |problem| unusable(format!("{problem}, and {VARIABLE} names it"));
            return open(Path::new(&path)).map_err(refusal);
        }
        let mut problem = None;
        for path in usual_places() {
            match open(&path) {
                Ok(clingo) => return Ok(clingo),
                Err(reason) if path.is_file() => _ = problem.get_or_insert(reason),
                Err(_) => {}
            }
        }
        Err(unusable(problem.unwrap_or_else(|| "libclingo 5.8 was not found".into())))
    }

    /// Loads this file. Like any shared library, it runs with all your rights.
    pub fn load(path: impl AsRef<Path>) -> Result<Clingo> {
        open(path.as_ref()).map_err(unusable)
    }
}

fn usual_places() -> impl Iterator<Item = PathBuf> {
    let command = format!("clingo{}", env::consts::EXE_SUFFIX);
    let search_path = env::var_os("PATH").unwrap_or_default();
    // A relative entry would let the working directory supply a library.
    let commands = env::split_paths(&search_path).filter(|folder| folder.is_absolute());
    let commands = commands.filter_map(|folder| folder.join(&command).canonicalize().ok());
    let beside_commands = commands.filter_map(|command| Some(command.parent()?.parent()?.to_owned()));
    let conda = env::var_os("CONDA_PREFIX").map(PathBuf::from).filter(|prefix| prefix.is_absolute());
    let folders_of = |prefix: PathBuf| {
        if cfg!(windows) { ["bin", "Library/bin"] } else { ["lib", "lib64"] }.map(|name| prefix.join(name))
    };
    let mut folders: Vec<PathBuf> = conda.into_iter().chain(beside_commands).flat_map(folders_of).collect();
    // With no folder, the system's loader searches its own.
    folders.push(PathBuf::new());
    folders.extend(["/usr/local", "/opt/homebrew"].map(PathBuf::from).into_iter().flat_map(folders_of));
    folders.into_iter().flat_map(|folder| FILE_NAMES.iter().map(move |name| folder.join(name)))
}

fn open(path: &Path) -> std::result::Result<Clingo, String> {
    type Version = unsafe extern "C" fn(*mut c_int, *mut c_int, *mut c_int);
    let shown = path.display();
    let cause = |error: libloading::Error| std::error::Error::source(&error).unwrap_or(&error).to_string();
    // SAFETY: the user has chosen or installed the library, and clingo's sets up nothing but its own tables.
    let library = unsafe { Library::new(path) };
    let library = library.map_err(|error| format!("cannot load `{shown}` ({})", cause(error)))?;
    let [mut major, mut minor, mut revision] = [0; 3];
    // SAFETY: the function has had this type in all releases.
    unsafe {
        let version = library.get::<Version>(b"clingo_version\0");
        version.map_err(|_| format!("`{shown}` is not clingo's library"))?(
            &mut major,
            &mut minor,
            &mut revision,
        );
    }
    if [major, minor] != VERSION {
        return Err(format!("`{shown}` is clingo {major}.{minor}.{revision}, not 5.8"));
    }
    // SAFETY: the version has just been checked.
    let functions = unsafe { Functions::find(library) };
    let functions = functions.map_err(|error| format!("`{shown}` is incomplete ({})", cause(error)))?;
    Ok(Clingo(Box::leak(Box::new(functions))))
}

fn unusable(problem: String) -> Error {
    Error::Library(format!(
        "{problem}\nhelp: run `conda install -c conda-forge clingo=5.8` and activate that environment, or set \
         {VARIABLE} to the path of a `{}` of clingo 5.8. The module from PyPI only works inside Python",
        FILE_NAMES[FILE_NAMES.len() - 1]
    ))
}

impl fmt::Debug for Clingo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Clingo").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::Clingo;

    #[test]
    fn a_missing_or_wrong_library_says_how_to_get_one() {
        let mut cases = vec![("/no/such/libclingo.so", "cannot load `/no/such/libclingo.so`")];
        cases.extend(cfg!(target_env = "gnu").then_some(("libm.so.6", "is not clingo's library")));
        for (path, problem) in cases {
            let message = Clingo::load(path).unwrap_err().to_string();
            assert!(message.contains(problem) && message.contains("conda install"), "{message}");
        }
    }
}
