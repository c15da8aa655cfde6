//! The reports that CAD programs write as a web page, often under the name of a workbook.

/// The page as text, with a line for each row of its tables and tabs between the cells.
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
        let unescaped = quick_xml::escape::unescape(&content).unwrap_or(content.as_str().into());
        text.push_str(&unescaped.replace(char::is_control, " "));
    }
    text
}
