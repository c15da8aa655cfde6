//! The reports that CAD programs write as a web page, often under the name of a workbook.

/// A line for each row of its tables and each of its paragraphs, with tabs between cells.
pub fn as_tabs(html: &str) -> String {
    let mut text = String::new();
    for (tag, content) in html.split('<').filter_map(|piece| piece.split_once('>')) {
        match tag.split_whitespace().next().unwrap_or_default().to_ascii_lowercase().as_str() {
            "tr" | "/table" => text.push('\n'),
            "/td" | "/th" => text.push('\t'),
            "style" | "script" => continue,
            _ => {}
        }
        let content =
            content.replace("&nbsp;", " ").replace(|c: char| c.is_control() || c == '"', " ");
        text.push_str(
            &quick_xml::escape::unescape(&content)
                .unwrap_or(content.as_str().into())
                .replace(char::is_control, " "),
        );
    }
    text
}
