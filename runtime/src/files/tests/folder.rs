//! Patterns, the bounds of the data folder, and staged outputs.

use super::*;

fn names(data: &TempDir, request: Read) -> Vec<String> {
    list(data.path(), &request).unwrap().into_iter().map(|file| file.path).collect()
}

fn write(outputs: &mut Outputs, data: &TempDir, path: &str) -> Result<(), Failure> {
    outputs.write(data.path(), path, &WriteOptions::default(), 1, &[("Qty", plain(Slice::Number(&[7.0])))])
}

#[test]
fn patterns_and_picks() {
    let data = folder(&[
        ("a/s-2.csv", "Qty\n2"),
        ("a/s-10.csv", "Qty\n10\n10"),
        ("b/s-x.csv", "abc"),
        ("b/c/s-1.csv", ""),
    ]);
    let all = Read { path: "*//s-*.csv", ..Read::default() };
    assert_eq!(names(&data, all), ["/a/s-10.csv", "/a/s-2.csv", "/b/s-x.csv"]);
    assert_eq!(names(&data, Read { pick: Pick::Min(2), ..all }), ["/a/s-10.csv", "/a/s-2.csv"]);
    let last = &list(data.path(), &Read { pick: Pick::Max(1), ..all }).unwrap()[0];
    assert_eq!(last.captures, ["b", "x"]);
    assert_eq!(last.hash().unwrap(), "BA7816BF8F01CFEA414140DE5DAE2223");
    assert_holds(shown(read(data.path(), &fields(&[QTY]))), &["No file matches '/in.csv'"]);
    assert_eq!(shown(read(data.path(), &Read { may_be_absent: true, ..fields(&[QTY]) })), "");

    let year = Selector { kind: Kind::Number, field: Some(0), low: Some(Slice::Number(&[2.0])), high: None };
    let columns = [Field::new("Year", Kind::Number), QTY];
    let loaded =
        read(data.path(), &Read { path: "/a/s-*.csv", selectors: &[year], ..fields(&columns) }).unwrap();
    assert_eq!(loaded.files[1].lines, 1..3);
    assert_eq!(shown(Ok(loaded)), "2|2 / 10|10 / 10|10");
}

#[test]
fn no_path_leaves_the_folder() {
    let (data, elsewhere) = (folder(&[]), folder(&[("in.csv", "Qty\n1")]));
    let mut paths = vec!["/a/../../in.csv"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(elsewhere.path(), data.path().join("link")).unwrap();
        paths.push("/link/in.csv");
    }
    for path in paths {
        assert_holds(shown(read(data.path(), &Read { path, ..fields(&[QTY]) })), &["leaves the data folder"]);
        assert_holds(
            write(&mut Outputs::default(), &data, path).unwrap_err().to_string(),
            &["leaves the data folder"],
        );
    }
    assert_eq!(shown(read_upload(Some(&elsewhere.path().join("in.csv")), &fields(&[QTY]))), "1");
}

#[test]
fn nothing_changes_before_the_commit() {
    let data = folder(&[("old.csv", "kept")]);
    let stage = || {
        let mut outputs = Outputs::default();
        ["/old.csv", "/new/a.csv"].iter().for_each(|path| write(&mut outputs, &data, path).unwrap());
        assert_holds(
            write(&mut outputs, &data, "new//a.csv").unwrap_err().to_string(),
            &["/new/a.csv is written twice"],
        );
        assert!(write(&mut outputs, &data, "/new/a.csv/b.csv").is_err());
        outputs
    };
    let content = |path| fs::read_to_string(data.path().join(path)).unwrap();
    drop(stage());
    assert_eq!((data.path().read_dir().unwrap().count(), content("old.csv")), (1, "kept".into()));
    stage().commit().unwrap();
    assert_eq!([content("old.csv"), content("new/a.csv")], ["Qty\n7\n"; 2]);
}

#[test]
fn a_partitioned_write_replaces_what_it_captures() {
    let data = folder(&[("1.csv", ""), ("2.csv", ""), ("3.csv", "")]);
    let selectors =
        [Selector { kind: Kind::Number, field: None, low: Some(Slice::Number(&[2.0])), high: None }];
    let texts = ["/4.csv".into(), "/3.csv".into(), "/1.csv".into()];
    let (paths, mut outputs) =
        (View { values: Slice::Text(&texts), via: Some(&[0, 1, 0]) }, Outputs::default());
    assert!(outputs.replace_captured(data.path(), "/*.csv", &selectors, plain(Slice::Text(&texts))).is_err());
    outputs.replace_captured(data.path(), "/*.csv", &selectors, paths).unwrap();
    let columns = [("Qty", plain(Slice::Number(&[1.0, 2.0, 3.0])))];
    outputs.write_partitioned(data.path(), paths, &WriteOptions::default(), &columns).unwrap();
    outputs.commit().unwrap();
    assert_eq!(names(&data, Read { path: "*", ..Read::default() }), ["/1.csv", "/3.csv", "/4.csv"]);
    assert_eq!(fs::read_to_string(data.path().join("4.csv")).unwrap(), "Qty\n1\n3\n");
}
