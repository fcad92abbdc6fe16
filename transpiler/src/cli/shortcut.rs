//! Takes an unchanged script straight to its binary, without so much as parsing it.
//!
//! The stages before `build` do no I/O, so what they give follows from this very compiler, the script,
//! and the modules that they asked for. Any trouble with a shortcut only means the long way.

use std::cell::RefCell;
use std::hash::Hash;

use crate::build::{Binary, Cache, Cpu, key};
use crate::source::Loader;

pub struct Shortcut<'a> {
    name: Option<String>,
    modules: &'a dyn Loader,
    /// The path of each module that was asked for, and a digest of the answer.
    loaded: RefCell<Vec<(String, String)>>,
}

impl<'a> Shortcut<'a> {
    /// `script` is all else that the binary and the warnings depend on.
    pub fn new(script: &impl Hash, modules: &'a dyn Loader) -> Self {
        let compiler = std::env::current_exe().ok().and_then(|path| {
            let metadata = path.metadata().ok()?;
            Some((path, metadata.len(), metadata.modified().ok()?))
        });
        let name = compiler.map(|compiler| key(&(compiler, Cpu::Native.identity(), script)));
        Shortcut { name, modules, loaded: RefCell::default() }
    }

    /// The binary, and the warnings that came with it.
    pub fn follow(&self) -> Option<(Binary, String)> {
        let (binary, note) = Cache::of_user().ok()?.recall(self.name.as_ref()?)?;
        let (loaded, warnings): (Vec<(String, String)>, String) = serde_json::from_str(&note).ok()?;
        let is_unchanged = |(path, digest): &(String, String)| key(&self.modules.load(path)) == *digest;
        loaded.iter().all(is_unchanged).then_some((binary, warnings))
    }

    pub fn leave(&self, binary: &Binary, warnings: &str) {
        if let (Some(name), Ok(cache)) = (&self.name, Cache::of_user()) {
            let _ = cache.remember(
                name,
                binary,
                &serde_json::json!([*self.loaded.borrow(), warnings]).to_string(),
            );
        }
    }
}

impl Loader for Shortcut<'_> {
    fn load(&self, path: &str) -> Result<(String, String), String> {
        let module = self.modules.load(path);
        self.loaded.borrow_mut().push((path.to_owned(), key(&module)));
        module
    }
}
