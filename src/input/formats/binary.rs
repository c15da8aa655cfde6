//! What the two binary formats, xls and xlsb, share: each is a stream of little-endian records.
//!
//! We scan them ourselves for number formats, without which 0.5 % would be read as 0.005 %.

use super::marks::Look;
use std::collections::HashMap;

pub struct Record<'a> {
    /// The number that the format's specification gives to this type of record.
    pub kind: u32,
    pub data: &'a [u8],
}

pub fn u16_at(data: &[u8], at: usize) -> Option<u32> {
    Some(u16::from_le_bytes(*data.get(at..)?.first_chunk()?).into())
}

pub fn u32_at(data: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*data.get(at..)?.first_chunk()?))
}

/// Whether the byte at `at` has the bit `flag` set.
pub fn has_flag(data: &[u8], at: usize, flag: u8) -> bool {
    data.get(at).is_some_and(|flags| flags & flag != 0)
}

pub fn utf16(bytes: &[u8]) -> String {
    let (pairs, _) = bytes.as_chunks();
    let units: Vec<u16> = pairs.iter().map(|&pair| u16::from_le_bytes(pair)).collect();
    String::from_utf16_lossy(&units)
}

/// The number formats of a workbook, and the cell styles that use them.
#[derive(Default)]
pub struct Styles {
    /// The code of each format that is not built in, by its id.
    pub codes: HashMap<u32, String>,
    /// The id of each cell style's format.
    pub format_ids: Vec<u32>,
}

impl Styles {
    /// The look of each cell style.
    pub fn looks(&self) -> Vec<Look> {
        // Many styles share one format, so each code is parsed only once.
        let mut custom = HashMap::new();
        for (&id, code) in &self.codes {
            custom.insert(id, Look::of(Some(id), Some(code)));
        }
        let look = |&id: &u32| match custom.get(&id) {
            Some(look) => look.clone(),
            None => Look::of(Some(id), None),
        };
        self.format_ids.iter().map(look).collect()
    }
}
