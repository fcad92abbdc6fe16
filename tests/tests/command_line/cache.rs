//! The build stage and its cache. A runtime of a few lines makes a cold cache cheap.

use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};
use std::{env, fs, thread};

use envision_transpiler::build::{Binary, BuildError, Cache, Cpu, Runtime, build, copy_binary, write_crate};
use envision_transpiler::emit::Generated;

use crate::{Exits, Project};

const MANIFEST: &[u8] = br#"
package = { name = "envision-runtime", version = "0.1.0", edition = "2024" }
features = { xlsx = [] }
dependencies = { helper = { path = "helper" } }
"#;

/// Notes each build of the dependency in `builds.log`, and stalls in it while `STALL` is set.
const HELPER_BUILD: &[u8] = br#"fn main() {
    use std::io::Write;
    let out = std::path::PathBuf::from(std::env::var("OUT_DIR").unwrap());
    let root = out.ancestors().find(|folder| folder.ends_with("envision-builds")).unwrap_or(&out);
    let mut log = std::fs::File::options().create(true).append(true).open(root.join("builds.log")).unwrap();
    log.write_all(b"x").unwrap();
    if std::env::var("STALL").is_ok() { std::thread::sleep(std::time::Duration::from_secs(120)); }
}"#;

fn runtime(edition: u8) -> Runtime {
    let library = format!(
        "pub fn about() -> String {{ format!(\"{{}} {edition} {{}}\", \
         helper::name(), cfg!(feature = \"xlsx\")) }}"
    );
    let files = vec![
        ("Cargo.toml", MANIFEST),
        ("src/lib.rs", library.leak().as_bytes()),
        ("helper/Cargo.toml", br#"package = { name = "helper", version = "0.1.0", edition = "2024" }"#),
        ("helper/build.rs", HELPER_BUILD),
        ("helper/src/lib.rs", br#"pub fn name() -> &'static str { "runtime" }"#),
    ];
    Runtime { fingerprint: edition.into(), lock: "version = 4\n", files: files.leak() }
}

fn script(word: &str) -> Generated {
    let source = format!("fn main() {{ print!(\"{word} {{}}\", envision_runtime::about()) }}");
    Generated { source, ..Generated::default() }
}

fn cache(project: &Project) -> Cache {
    Cache::at(&project.path("the cache")).unwrap()
}

fn built(script: &Generated, edition: u8, cache: &Cache) -> Binary {
    build(script, &runtime(edition), Cpu::Native, cache).unwrap()
}

fn printed(binary: &Binary) -> String {
    Command::new(&binary.path).exits(0).out
}

fn dependency_builds(project: &Project) -> usize {
    fs::read(project.path("the cache/envision-builds/builds.log")).map_or(0, |log| log.len())
}

fn count(project: &Project, shelf: &str) -> usize {
    fs::read_dir(project.path("the cache/envision-builds").join(shelf)).unwrap().count()
}

/// This test again, in a process that has its own variables and only builds in the project's cache.
fn builder(project: &Project) -> Command {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["--exact", thread::current().name().unwrap(), "--nocapture"]);
    command.env("BUILD_IN", project.path("the cache"));
    command
}

/// Makes the process of [`builder`] do its work and end. Does nothing in any other.
fn serve_as_builder() {
    let Some(root) = env::var_os("BUILD_IN") else { return };
    let result = build(&script("a"), &runtime(1), Cpu::Native, &Cache::at(root.as_ref()).unwrap());
    std::process::exit(result.inspect_err(|error| eprintln!("{error}")).map_or(3, |_| 0));
}

#[test]
fn only_what_changed_is_built_again() {
    let project = Project::new();
    let cache = cache(&project);
    let with_xlsx = Generated { features: vec!["xlsx"], ..script("a") };
    let optimised = Generated {
        source: "fn main() { print!(\"{}\", kernels_0::about()) }".to_owned(),
        kernels: vec!["pub fn about() -> String { format!(\"k {}\", envision_runtime::about()) }".to_owned()],
        ..script("")
    };
    let builds = [
        (script("a"), 1, "a runtime 1 false"),
        (script("b"), 1, "b runtime 1 false"),
        (optimised, 1, "k runtime 1 false"),
        (with_xlsx, 1, "a runtime 1 true"),
        (script("a"), 2, "a runtime 2 false"),
    ];
    for cached in [false, true] {
        for (script, edition, expected) in &builds {
            let binary = built(script, *edition, &cache);
            assert_eq!((binary.cached, printed(&binary).as_str()), (cached, *expected));
        }
    }
    assert_eq!((dependency_builds(&project), count(&project, "libraries")), (1, 3));

    // The first runtime is still whole, without cargo's folder.
    fs::remove_dir_all(project.path("the cache/envision-builds/cargo")).unwrap();
    assert_eq!(printed(&built(&script("c"), 1, &cache)), "c runtime 1 false");
    assert_eq!((dependency_builds(&project), count(&project, "scratch")), (1, 0));

    assert!(cache.clean().unwrap() > 0);
    assert!(!project.path("the cache/envision-builds").exists());
    assert!(!built(&script("a"), 1, &cache).cached);
}

#[test]
fn builds_at_once_share_one_build_of_the_runtime() {
    let project = Project::new();
    thread::scope(|scope| {
        for word in ["a", "a", "b", "c"] {
            let cache = cache(&project);
            scope.spawn(move || {
                assert_eq!(printed(&built(&script(word), 1, &cache)), format!("{word} runtime 1 false"));
            });
        }
    });
    assert_eq!((dependency_builds(&project), count(&project, "binaries")), (1, 3));
}

#[test]
#[cfg(unix)]
fn a_killed_build_leaves_the_cache_usable() {
    use std::os::unix::process::CommandExt;
    serve_as_builder();
    let project = Project::new();
    let mut command = builder(&project);
    command.env("STALL", "1").process_group(0).stdout(Stdio::null()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    while dependency_builds(&project) == 0 {
        assert!(child.try_wait().unwrap().is_none(), "the build ended before it stalled");
        thread::sleep(Duration::from_millis(20));
    }
    Command::new("sh").arg("-c").arg(format!("kill -s KILL -- -{}", child.id())).exits(0);
    assert!(!child.wait().unwrap().success());
    assert_eq!(printed(&built(&script("a"), 1, &cache(&project))), "a runtime 1 false");
}

#[test]
fn cargo_is_needed_only_for_what_is_not_cached() {
    serve_as_builder();
    let project = Project::new();
    builder(&project).env("PATH", project.path("")).exits(3).says("`cargo` was not found").says("rustup");
    builder(&project).exits(0).says("Building the runtime");

    // Only the binary is left: neither the libraries nor the place of the tools.
    for entry in fs::read_dir(project.path("the cache/envision-builds")).unwrap().flatten() {
        if entry.file_name() != "binaries" {
            fs::remove_dir_all(entry.path()).or_else(|_| fs::remove_file(entry.path())).unwrap();
        }
    }
    assert_eq!(builder(&project).env("PATH", project.path("")).exits(0).errors, "");
}

#[test]
fn the_surroundings_do_not_reach_the_build() {
    serve_as_builder();
    let config = "[build]\ntarget = 'wasm32-unknown-unknown'\nrustflags = ['--bad']\n\
                  rustc-wrapper = 'absent'\ntarget-dir = 'elsewhere'\n\
                  [profile.release]\nlto = true\npanic = 'abort'\n";
    let project = Project::new().with("Cargo.toml", "[workspace]\n").with(".cargo/config.toml", config);
    let mut command = builder(&project);
    command
        .current_dir(project.path(""))
        .env("RUSTFLAGS", "--bad")
        .env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "9");
    command.env("CARGO_TARGET_DIR", project.path("elsewhere")).exits(0);
    let binary = built(&script("a"), 1, &cache(&project));
    assert!(binary.cached && !project.path("elsewhere").exists());
    assert_eq!(printed(&binary), "a runtime 1 false");
}

#[test]
fn what_was_used_longest_ago_makes_room() {
    let project = Project::new().with("the cache/envision-builds/scratch/killed/main.rs", "");
    let killed = fs::File::open(project.path("the cache/envision-builds/scratch/killed")).unwrap();
    killed.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    let mut cache = cache(&project);
    let (a, b) = (built(&script("a"), 1, &cache), built(&script("b"), 1, &cache));
    assert!(built(&script("a"), 1, &cache).cached);

    cache.limits.binary_bytes = a.path.metadata().unwrap().len() * 5 / 2;
    cache.limits.runtimes = 1;
    cache.limits.grace = Duration::ZERO;
    let c = built(&script("c"), 2, &cache);
    assert_eq!([a, b, c].map(|binary| binary.path.exists()), [true, false, true]);
    assert_eq!((count(&project, "libraries"), count(&project, "scratch")), (1, 0));
}

#[test]
fn an_error_of_rustc_is_our_bug() {
    let project = Project::new();
    let wrong = Generated { source: "fn main() { let x: u8 = \"\"; }".to_owned(), ..script("") };
    let error = build(&wrong, &runtime(1), Cpu::Portable, &cache(&project)).unwrap_err();
    assert!(matches!(error, BuildError::Bug(_)), "{error}");
    assert!(
        error.to_string().contains("a bug in envision") && error.to_string().contains("mismatched types")
    );
}

#[test]
fn outputs_replace_only_what_they_may() {
    let project = Project::new().with("theirs/Cargo.toml", "mine");
    let binary = built(&script("a"), 1, &cache(&project));
    for _ in 0..2 {
        copy_binary(&binary, &project.path("new/tool")).unwrap();
        write_crate(&script("a"), &runtime(1), "a", &project.path("crate")).unwrap();
    }
    assert_eq!(fs::read(project.path("new/tool")).unwrap(), fs::read(&binary.path).unwrap());
    assert_eq!(fs::read_dir(project.path("new")).unwrap().count(), 1);

    let theirs = project.path("theirs");
    assert!(matches!(copy_binary(&binary, &theirs), Err(BuildError::Occupied(..))));
    assert!(matches!(write_crate(&script("a"), &runtime(1), "a", &theirs), Err(BuildError::Occupied(..))));
    assert_eq!(fs::read_to_string(theirs.join("Cargo.toml")).unwrap(), "mine");
}
