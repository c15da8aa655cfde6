//! A workbook that lists an input's problems by cell, to be read once the console has closed.

use super::Written;
use super::listing::{ColumnHeader, Show, Tone, row};
use super::page::Page;
use crate::input::Rejected;
use crate::input::message::Severity;
use crate::text::{Words, say};

pub fn severity_name(severity: Severity) -> Words {
    match severity {
        Severity::Error => Words("Error", "Error"),
        Severity::Warning => Words("Warning", "Aviso"),
        Severity::Note => Words("Note", "Nota"),
    }
}

pub fn workbook(file_name: &str, rejected: &Rejected) -> Written<Vec<u8>> {
    let language = rejected.language;
    let mut page = Page::new(language.pick("Problems", "Problemas"), file_name)?;
    page.title(&say!(language, "Problems in {file_name}", "Problemas en {file_name}"))?;
    page.aside(language.pick(
        "Nothing was designed, and your file was not changed. Mend each error in it, save it, and drop it on aducta again.",
        "No se diseñó nada y su archivo no se modificó. Corrija en él cada error, guárdelo y arrástrelo de nuevo sobre aducta.",
    ));
    page.skip(1);
    let headers = language.pick(
        ["Kind", "Sheet", "Cell", "What is wrong, and what to do"],
        ["Tipo", "Hoja", "Celda", "Qué ocurre y qué hacer"],
    );
    let table = page.table(&headers.map(|header| ColumnHeader::new(header, Show::Text)))?;
    page.pin_header(&table)?;
    for message in rejected.messages.list() {
        let severity = severity_name(message.severity).get(language);
        let sheet = message.cell.as_ref().map(|address| address.sheet.as_str());
        let cell = message.cell.as_ref().map(|address| address.cell());
        let tone = if message.severity == Severity::Error { Tone::Bad } else { Tone::Plain };
        page.add(&table, row![severity, sheet, cell, message.text.get(language)], tone)?;
    }
    super::workbook(vec![page.finish()?])
}
