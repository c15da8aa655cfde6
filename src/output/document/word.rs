//! The report's blocks as a Word document.

use super::Block;
use super::conform::{HEADER_HEIGHT, conformed};
use crate::output::context::{Context, printable};
use crate::output::drawing::picture;
use crate::output::listing::{Listing, Show, Tone};

use docx_rs::{
    AlignmentType, BorderType, BreakType, Docx, FieldCharType, Footer, Header, InstrPAGE,
    InstrText, LineSpacing, PageMargin, Paragraph, Pic, Run, RunFonts, Shading, SpecialIndentType,
    Style, StyleType, Table, TableBorder, TableBorderPosition, TableBorders, TableCell,
    TableCellMargins, TableLayoutType, TableRow, VAlignType, WidthType,
};
use rayon::prelude::*;

/// In twentieths of a point: an A4 page, and the text between its margins.
const PAGE: (u32, u32) = (11_906, 16_838);
const TEXT_WIDTH: usize = 9638;
const EMU_A_MILLIMETRE: f64 = 36_000.0;
const NAVY: &str = "1F3864";

fn styled(style: &str, text: &str) -> Paragraph {
    let lines = text.split('\n').enumerate().map(|(index, line)| {
        if index > 0 { Run::new().add_break(BreakType::TextWrapping) } else { Run::new() }
            .add_text(printable(line))
    });
    lines.fold(Paragraph::new().style(style), Paragraph::add_run)
}

fn styles(docx: Docx) -> Docx {
    let style = |id: &str, name: &str, size: usize, before: u32, after: u32| {
        Style::new(id, StyleType::Paragraph)
            .name(name)
            .based_on("Normal")
            .size(size)
            .line_spacing(LineSpacing::new().before(before).after(after))
    };
    let styles = [
        style("Title", "Title", 52, 2600, 240).bold().color(NAVY),
        style("Subtitle", "Subtitle", 32, 0, 900).color("595959"),
        style("Heading1", "heading 1", 30, 360, 120)
            .bold()
            .color(NAVY)
            .outline_lvl(0)
            .next("BodyText"),
        style("Heading2", "heading 2", 24, 240, 80)
            .bold()
            .color(NAVY)
            .outline_lvl(1)
            .next("BodyText"),
        style("BodyText", "Body Text", 22, 0, 140),
        style("Alert", "Alert", 22, 0, 140).bold().color("C62828"),
        style("ListParagraph", "List Paragraph", 22, 0, 80).indent(
            Some(340),
            Some(SpecialIndentType::Hanging(340)),
            None,
            None,
        ),
        style("Formula", "Formula", 22, 0, 120).italic().align(AlignmentType::Center),
        style("Caption", "caption", 19, 160, 100).bold().color(NAVY),
        style("Picture", "Picture", 22, 160, 0).align(AlignmentType::Center),
        style("TableText", "Table Text", 17, 20, 20),
        style("Note", "Note", 17, 50, 110).color("595959"),
    ];
    styles.into_iter().fold(docx, Docx::add_style)
}

fn cover(context: &Context, docx: Docx, blocks: &[Block]) -> Docx {
    let header = [
        "",
        context.say("Name", "Nombre"),
        context.say("Registration", "Matrícula"),
        context.say("Signature", "Firma"),
        context.say("Date", "Fecha"),
    ];
    let roles = [
        context.say("Designed by", "Elaboró"),
        context.say("Checked by", "Revisó"),
        context.say("Approved by", "Aprobó"),
    ];
    let rows = roles.map(|role| {
        Vec::from_iter([format!("\n{role}\n")].into_iter().chain([""; 4].map(str::to_owned)))
    });
    let rows = rows.into_iter().map(|row| (row, Tone::Plain)).collect();
    let signatures = grid(
        header.map(|name| (name.to_owned(), Show::Text)).to_vec(),
        rows,
        vec![1400, 2700, 1700, 2438, 1400],
    );
    let mut docx = docx
        .add_paragraph(styled("Title", context.say("Calculation report", "Memoria de cálculo")));
    docx = docx.add_paragraph(styled(
        "Subtitle",
        if context.project().is_empty() {
            context.say("Water transmission main", "Línea de conducción")
        } else {
            context.project()
        },
    ));
    let chapters = blocks
        .iter()
        .filter_map(|block| if let Block::Heading(1, title) = block { Some(title) } else { None });
    docx = chapters.zip(1..).fold(docx, |docx, (title, number)| {
        docx.add_paragraph(styled("ListParagraph", &format!("{number}. {title}")))
    });
    let version = format!(
        "{} aducta {}.",
        context.say("Computed with", "Calculado con"),
        env!("CARGO_PKG_VERSION")
    );
    docx.add_paragraph(styled("BodyText", "\n"))
        .add_table(signatures)
        .add_paragraph(styled("Note", &version))
}

pub fn write(context: &Context, blocks: Vec<Block>) -> anyhow::Result<Vec<u8>> {
    let number = [FieldCharType::Begin, FieldCharType::Separate, FieldCharType::End]
        .map(|kind| Run::new().add_field_char(kind, false));
    let [begin, separate, end] = number;
    let number = [
        begin,
        Run::new().add_instr_text(InstrText::PAGE(InstrPAGE::new())),
        separate,
        Run::new().add_text("1"),
        end,
    ];
    let footer = number
        .into_iter()
        .fold(Paragraph::new().style("Note").align(AlignmentType::Right), Paragraph::add_run);
    let docx = Docx::new()
        .page_size(PAGE.0, PAGE.1)
        .page_margin(
            PageMargin::new().top(1300).bottom(1200).left(1134).right(1134).header(600).footer(500),
        )
        .default_fonts(RunFonts::new().ascii("Calibri").hi_ansi("Calibri").cs("Calibri"))
        .header(Header::new().add_paragraph(styled("Note", context.project())))
        .footer(Footer::new().add_paragraph(footer))
        .title_pg();
    let mut docx = cover(context, styles(docx), &blocks);

    let drawn = |block: &Block| {
        if let Block::Picture(drawing, _) = block {
            picture::png(drawing).map(Some)
        } else {
            Ok(None)
        }
    };
    let pictures: Vec<_> = blocks.par_iter().map(drawn).collect::<anyhow::Result<_>>()?;
    let (mut headings, mut tables, mut figures) = ([0, 0], 0, 0);
    let text = |style: &str, text: &str| styled(style, &context.marked(text));
    for (block, picture) in blocks.into_iter().zip(pictures) {
        docx = match (block, picture) {
            (Block::Heading(level, title), _) => {
                headings =
                    if level == 1 { [headings[0] + 1, 0] } else { [headings[0], headings[1] + 1] };
                let number = if level == 1 {
                    format!("{}.", headings[0])
                } else {
                    format!("{}.{}", headings[0], headings[1])
                };
                let heading = styled(&format!("Heading{level}"), &format!("{number} {title}"))
                    .keep_next(true);
                docx.add_paragraph(if headings == [1, 0] {
                    heading.page_break_before(true)
                } else {
                    heading
                })
            }
            (Block::Paragraph(words), _) => docx.add_paragraph(text("BodyText", &words)),
            (Block::Alert(words), _) => docx.add_paragraph(text("Alert", &words)),
            (Block::Item(words), _) => {
                docx.add_paragraph(Paragraph::new().style("ListParagraph").add_run(
                    Run::new().add_text("•").add_tab().add_text(printable(&context.marked(&words))),
                ))
            }
            (Block::Formula(formula), _) => docx.add_paragraph(text("Formula", &formula)),
            (Block::Table(listing), _) => {
                tables += 1;
                let caption = text(
                    "Caption",
                    &format!("{} {tables}. {}", context.say("Table", "Tabla"), listing.title),
                )
                .keep_next(true);
                docx.add_paragraph(caption)
                    .add_table(table(context, &listing))
                    .add_paragraph(text("Note", &listing.notes.join("\n")))
            }
            (Block::Picture(drawing, title), Some((png, width, height))) => {
                figures += 1;
                let picture = Pic::new_with_dimensions(png, width, height).size(
                    (drawing.size.0 * EMU_A_MILLIMETRE) as u32,
                    (drawing.size.1 * EMU_A_MILLIMETRE) as u32,
                );
                let caption = text(
                    "Caption",
                    &format!("{} {figures}. {title}", context.say("Figure", "Figura")),
                )
                .align(AlignmentType::Center);
                docx.add_paragraph(
                    Paragraph::new()
                        .style("Picture")
                        .keep_next(true)
                        .add_run(Run::new().add_image(picture)),
                )
                .add_paragraph(caption)
            }
            (Block::Picture(..), None) => docx,
        };
    }
    let mut bytes = std::io::Cursor::new(Vec::new());
    docx.build().pack(&mut bytes)?;
    conformed(bytes.get_ref(), context.say("en-GB", "es-419"))
}

/// Each column gets its longest word, and the rest of the width goes to those with the longest texts.
fn table(context: &Context, listing: &Listing) -> Table {
    let cells = |(row, tone): &(Vec<_>, Tone)| {
        (
            Vec::from_iter(
                row.iter()
                    .zip(&listing.columns)
                    .map(|(datum, column)| context.cell(datum, column.1)),
            ),
            *tone,
        )
    };
    let rows: Vec<(Vec<String>, Tone)> = listing.rows.iter().map(cells).collect();
    let width = |text: &str| 210.0 + 88.0 * text.chars().count().min(70) as f64;
    let needs = |(index, column): (usize, &(String, Show))| {
        let texts = || rows.iter().map(move |row| row.0[index].as_str());
        let least = texts()
            .chain([column.0.as_str()])
            .flat_map(|text| text.split([' ', '\n']))
            .map(width)
            .fold(0.0, f64::max);
        (least, texts().flat_map(str::lines).map(width).fold(least, f64::max))
    };
    let needs: Vec<(f64, f64)> = listing.columns.iter().enumerate().map(needs).collect();
    let (least, most, full) = (
        needs.iter().map(|need| need.0).sum::<f64>(),
        needs.iter().map(|need| need.1).sum::<f64>(),
        TEXT_WIDTH as f64,
    );
    let widths = needs.iter().map(|&(word, whole)| match () {
        () if most <= full => whole * full / most,
        () if least >= full => word * full / least,
        () => word + (whole - word) * (full - least) / (most - least),
    });
    grid(listing.columns.clone(), rows, widths.map(|width| width as usize).collect())
}

fn grid(columns: Vec<(String, Show)>, rows: Vec<(Vec<String>, Tone)>, widths: Vec<usize>) -> Table {
    let count = rows.len();
    let row = |texts: &[String], fill: Option<&str>, stays_with_next: bool| {
        let cell = |((text, column), &width): ((&String, &(String, Show)), &usize)| {
            let mut paragraph = styled("TableText", text)
                .align(if column.1 == Show::Text {
                    AlignmentType::Left
                } else {
                    AlignmentType::Right
                })
                .keep_next(stays_with_next);
            for child in paragraph.children.iter_mut().filter(|_| fill.is_some()) {
                if let docx_rs::ParagraphChild::Run(run) = child {
                    **run = run.clone().bold();
                }
            }
            let cell = TableCell::new()
                .width(width, WidthType::Dxa)
                .vertical_align(VAlignType::Center)
                .add_paragraph(paragraph);
            fill.into_iter().fold(cell, |cell, fill| cell.shading(Shading::new().fill(fill)))
        };
        TableRow::new(texts.iter().zip(&columns).zip(&widths).map(cell).collect()).cant_split()
    };
    let header =
        row(&Vec::from_iter(columns.iter().map(|column| column.0.clone())), Some("DDEBF7"), true)
            .row_height(HEADER_HEIGHT);
    // A short table is kept on one page.
    let body = rows.iter().enumerate().map(|(index, (texts, tone))| {
        row(
            texts,
            [None, Some("F2F2F2"), Some("E2F0D9"), Some("FBE0DD")][*tone as usize],
            count <= 12 && index + 1 < count,
        )
    });
    use TableBorderPosition::*;
    let rule = |position| {
        TableBorder::new(position).border_type(BorderType::Single).size(4).color("BFBFBF")
    };
    let borders = [Top, Bottom, InsideH]
        .into_iter()
        .fold(TableBorders::with_empty(), |borders, position| borders.set(rule(position)));
    Table::new([header].into_iter().chain(body).collect())
        .width(TEXT_WIDTH, WidthType::Dxa)
        .layout(TableLayoutType::Fixed)
        .set_borders(borders)
        .margins(TableCellMargins::new().margin(0, 80, 0, 80))
        .set_grid(widths)
}
