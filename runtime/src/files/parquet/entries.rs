//! Keeps the dictionary of a column of byte strings, so that each entry is parsed once and not on every row.
//!
//! The library's readers hand out values, never their positions in the dictionary. So the pages are shown
//! to a reader of integers, behind a dictionary whose entries are 0, 1, 2 and so on.

use std::collections::VecDeque;

use parquet::basic::{Encoding, Type as Physical};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::column::reader::ColumnReaderImpl;
use parquet::data_type::Int32Type;
use parquet::errors::Result;
use parquet::schema::types::{ColumnDescriptor, Type};

/// Byte strings end to end.
pub struct Strings {
    pub bytes: Vec<u8>,
    /// Where each starts, then where the last one ends.
    pub bounds: Vec<usize>,
}

impl Strings {
    pub fn new() -> Strings {
        Strings { bytes: Vec::new(), bounds: vec![0] }
    }

    pub fn push(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.bounds.push(self.bytes.len());
    }

    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// In the plain encoding, each string follows its length.
    fn from_plain(mut plain: &[u8], count: u32) -> Option<Strings> {
        let mut strings = Strings::new();
        for _ in 0..count {
            let length = u32::from_le_bytes(plain.split_off(..4)?.try_into().ok()?);
            strings.push(plain.split_off(..length as usize)?);
        }
        Some(strings)
    }
}

/// The pages of one column of one row group, decompressed.
pub struct Pages(VecDeque<Page>);

impl Pages {
    pub fn read(reader: Box<dyn PageReader>) -> Result<Pages> {
        reader.collect::<Result<_>>().map(Pages)
    }

    /// The dictionary, unless some page does without it, as writers do once it has grown too large.
    pub fn dictionary(&self) -> Option<Strings> {
        let Page::DictionaryPage { buf, num_values, .. } = self.0.front()? else { return None };
        let refers = |page: &Page| {
            page.is_data_page()
                && matches!(page.encoding(), Encoding::RLE_DICTIONARY | Encoding::PLAIN_DICTIONARY)
        };
        self.0.iter().skip(1).all(refers).then(|| Strings::from_plain(buf, *num_values))?
    }

    /// Reads each value's position in the dictionary, which has `count` entries.
    pub fn positions(
        mut self,
        column: &ColumnDescriptor,
        count: usize,
    ) -> Result<ColumnReaderImpl<Int32Type>> {
        let integers: Vec<[u8; 4]> = (0..count as u32).map(u32::to_le_bytes).collect();
        let (buf, num_values) = (integers.into_flattened().into(), count as u32);
        self.0[0] = Page::DictionaryPage { buf, num_values, encoding: Encoding::PLAIN, is_sorted: true };
        let integer = Type::primitive_type_builder(column.name(), Physical::INT32).build()?;
        let column = ColumnDescriptor::new(integer.into(), column.max_def_level(), 0, column.path().clone());
        Ok(ColumnReaderImpl::new(column.into(), Box::new(self)))
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Result<Page>> {
        self.0.pop_front().map(Ok)
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        self.next().transpose()
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        let about = |page: &Page| PageMetadata {
            num_rows: None,
            num_levels: Some(page.num_values() as usize),
            is_dict: page.is_dictionary_page(),
        };
        Ok(self.0.front().map(about))
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.get_next_page().map(drop)
    }
}
