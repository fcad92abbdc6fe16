//! `envision schema`: the `read` block that loads a file.

use std::collections::HashSet;
use std::path::Path;

use envision_runtime::files::{self, Sniffed};
use envision_runtime::library::escape;

pub fn read_block(path: &Path) -> Result<String, String> {
    if !files::features_for(&path.to_string_lossy()).is_empty() && !cfg!(feature = "formats") {
        return Err("this `envision` describes flat text only\n\
                    help: for .xlsx, .zip and .parquet files, install it with `--features formats`"
            .into());
    }
    let sniffed = files::sniff(path).map_err(|failure| failure.to_string())?;
    if sniffed.columns.is_empty() {
        return Err(format!("`{}` has no header line", path.display()));
    }
    spell(&path.file_name().unwrap_or_default().to_string_lossy(), &sniffed)
        .map_err(|failure| failure.to_string())
}

fn spell(file: &str, sniffed: &Sniffed) -> Result<String, envision_runtime::Failure> {
    let reserved = ["Day", "Week", "Month", "Files", "Scalar", "Slices"];
    let table =
        name(file.split('.').next().unwrap_or(file), "Table", &mut reserved.map(str::to_lowercase).into());
    let mut block = format!("read {} as {table} with\n", escape(&format!("/{file}"))?);
    let mut taken = HashSet::new();
    for column in &sniffed.columns {
        if let Some([first, second]) = &column.options {
            block += &format!("  // Ambiguous: end the next line with {first} or {second}.\n");
        }
        let name = name(&column.header, "Column", &mut taken);
        block += &format!("  {name} : {}{}", column.kind.name(), if column.optional { "?" } else { "" });
        match column.position {
            Some(position) => block += &format!(" = read({position})"),
            None if name.eq_ignore_ascii_case(&column.header.replace([' ', '_'], "")) => {}
            None => block += &format!(" = read({})", escape(&column.header)?),
        }
        block.push('\n');
    }
    Ok(block)
}

/// The words of a text as one capitalised name, which differs from those taken in more than letter case.
fn name(text: &str, prefix: &str, taken: &mut HashSet<String>) -> String {
    let words =
        text.split(|character: char| !character.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut stem: String = words.map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect();
    if !stem.starts_with(|first: char| first.is_ascii_alphabetic()) {
        stem.insert_str(0, prefix);
    }
    let (mut name, mut number) = (stem.clone(), 1);
    while !taken.insert(name.to_lowercase()) {
        number += 1;
        name = format!("{stem}{number}");
    }
    name
}

#[cfg(test)]
mod tests {
    #[test]
    fn describes_a_saved_spreadsheet() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("2024 stock.csv");
        let content = "Stock report\n\nitem code;Price (\\{x});Due;Ok;N;N\n\
                       007;1,5;03/04/2021;yes;1;a\n12;;04/04/2021;no;2;\n";
        std::fs::write(&path, content).unwrap();
        let expected = r#"read "/2024 stock.csv" as Table2024Stock with
  ItemCode : text
  PriceX : number? = read("Price (\\{x})")
  // Ambiguous: end the next line with date:"dd/MM/yyyy" or date:"MM/dd/yyyy".
  Due : date
  Ok : boolean
  N : number = read(5)
  N2 : text = read(6)
"#;
        assert_eq!(super::read_block(&path).unwrap(), expected);
    }
}
