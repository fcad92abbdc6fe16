//! Embeds the runtime's source, manifest and lock file in the `envision` command.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "cli")]
    embed::runtime();
}

#[cfg(feature = "cli")]
#[allow(clippy::disallowed_methods, reason = "a build script is no stage of the compiler")]
mod embed {
    use std::collections::BTreeSet;
    use std::path::{Path, PathBuf};
    use std::{env, fs};

    use toml::{Table, Value};

    /// Writes the expression that `src/build/runtime.rs` includes.
    pub fn runtime() {
        let folder = PathBuf::from(env::var("DEP_ENVISION_RUNTIME_SOURCE").expect("set by the runtime"));
        // A packaged crate has its own lock file and inherits nothing. In a checkout the workspace has both.
        let packaged = folder.join("Cargo.toml.orig").exists() || !folder.join("../Cargo.lock").exists();
        let root = if packaged { folder.clone() } else { folder.join("..") };
        let manifest = standalone(read(&folder.join("Cargo.toml")), &read(&root.join("Cargo.toml")));
        let lock = pruned(read(&root.join("Cargo.lock")), &manifest).to_string();
        let manifest = manifest.to_string();

        let mut hash = xxhash_rust::xxh3::Xxh3::new();
        hash.update(format!("{manifest}\0{lock}\0").as_bytes());
        let mut files = format!("(\"Cargo.toml\", {manifest:?}.as_bytes()),\n");
        println!("cargo::rerun-if-changed={}", folder.join("src").display());
        for name in files_under(&folder, "src") {
            let path = folder.join(&name);
            let bytes = fs::read(&path).expect("the runtime's source is readable");
            hash.update(format!("{name}\0{}\0", bytes.len()).as_bytes());
            hash.update(&bytes);
            files += &format!("({name:?}, include_bytes!({path:?})),\n");
        }
        let fingerprint = hash.digest128();
        let code = format!("Runtime {{ fingerprint: {fingerprint}, lock: {lock:?}, files: &[{files}] }}");
        let out = PathBuf::from(env::var_os("OUT_DIR").expect("set by cargo"));
        fs::write(out.join("runtime.rs"), code).expect("the output folder is writable");
    }

    fn read(path: &Path) -> Table {
        println!("cargo::rerun-if-changed={}", path.display());
        let text = fs::read_to_string(path).unwrap_or_else(|cause| panic!("{}: {cause}", path.display()));
        text.parse().expect("cargo has read this file")
    }

    fn files_under(root: &Path, name: &str) -> BTreeSet<String> {
        let Ok(entries) = fs::read_dir(root.join(name)) else { return BTreeSet::from([name.to_owned()]) };
        let names = entries.flatten().map(|entry| entry.file_name().display().to_string());
        let visible = names.filter(|child| !child.starts_with('.'));
        visible.flat_map(|child| files_under(root, &format!("{name}/{child}"))).collect()
    }

    /// The manifest of the library alone: no workspace, no build script and no tests.
    fn standalone(mut manifest: Table, root: &Table) -> Table {
        manifest.retain(|key, _| matches!(key, "package" | "dependencies" | "features" | "target" | "lints"));
        let package = manifest["package"].as_table_mut().expect("a table");
        package.retain(|key, _| matches!(key, "name" | "version" | "edition" | "rust-version" | "license"));
        for section in ["package", "dependencies"] {
            for (key, value) in manifest[section].as_table_mut().expect("a table") {
                if let Some(own) = value.as_table_mut()
                    && own.remove("workspace").is_some()
                {
                    match root["workspace"][section][key].clone() {
                        inherited if own.is_empty() => *value = inherited,
                        Value::Table(inherited) => own.extend(inherited),
                        version => own.extend([("version".to_owned(), version)]),
                    }
                }
            }
        }
        manifest
    }

    /// The lock file without the packages that only the compiler and the tests use.
    fn pruned(mut lock: Table, manifest: &Table) -> Table {
        // A dependency reads `name`, or `name version` when several versions are locked.
        let name_of = |dependency: &Value| Some(dependency.as_str()?.split(' ').next()?.to_owned());
        let packages = lock["package"].as_array_mut().expect("an array");
        let mut used = BTreeSet::new();
        let mut pending = vec!["envision-runtime".to_owned()];
        while let Some(name) = pending.pop() {
            if !used.insert(name.clone()) {
                continue;
            }
            for package in packages.iter_mut().filter(|package| package["name"].as_str() == Some(&name)) {
                let is_runtime = package.get("source").is_none();
                let Some(Value::Array(dependencies)) = package.get_mut("dependencies") else { continue };
                if is_runtime {
                    dependencies
                        .retain(|dependency| name_of(dependency).is_some_and(|name| needs(manifest, &name)));
                }
                pending.extend(dependencies.iter().filter_map(name_of));
            }
        }
        packages.retain(|package| package["name"].as_str().is_some_and(|name| used.contains(name)));
        lock
    }

    fn needs(manifest: &Table, name: &str) -> bool {
        let targets = manifest.get("target").and_then(Value::as_table).into_iter().flat_map(Table::values);
        let sections = targets.filter_map(Value::as_table).chain([manifest]);
        sections.filter_map(|section| section.get("dependencies")).any(|list| list.get(name).is_some())
    }
}
