//! The files that can be asked for beside the workbook.

use super::arguments::DesignJob;
use super::{Console, Stopped};
use crate::input::fields::Field;
use crate::output::context::Context;
use crate::output::{document, drawing, epanet, file, kml};
use crate::report::Report;
use crate::solve::Found;
use crate::text::{Words, say};
use anyhow::Context as _;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
pub enum Extra {
    Model,
    Report,
    Drawing,
    Map,
}

/// Where a file is to go.
enum Target<'a> {
    /// At this path, in place of any file there.
    At(&'a Path),
    /// Beside this workbook, under a name that is free.
    Beside(&'a Path),
}

impl Extra {
    pub const ALL: [Self; 4] = [Self::Model, Self::Report, Self::Drawing, Self::Map];

    /// The path that its flag gives, if the flag is there.
    pub fn path(self, job: &DesignJob) -> Option<&PathBuf> {
        match self {
            Self::Model => job.inp.as_ref(),
            Self::Report => job.report.as_ref(),
            Self::Drawing => job.dxf.as_ref(),
            Self::Map => job.kml.as_ref(),
        }
    }

    fn name(self) -> Words {
        match self {
            Self::Model => Words("EPANET", "EPANET"),
            Self::Report => Words("Report", "Memoria"),
            Self::Drawing => Words("Drawing", "Plano"),
            Self::Map => Words("KML", "KML"),
        }
    }

    /// The setting that asks for it.
    fn setting(self) -> Field {
        match self {
            Self::Model => Field::EpanetFile,
            Self::Report => Field::ReportFile,
            Self::Drawing => Field::DrawingFile,
            Self::Map => Field::KmlFile,
        }
    }

    fn extension(self) -> &'static str {
        match self {
            Self::Model => "inp",
            Self::Report => "docx",
            Self::Drawing => "dxf",
            Self::Map => "kml",
        }
    }

    /// The file's contents. Only a map can be `None`, for a line with no latitudes and longitudes.
    fn bytes(self, report: &Report, found: &Found) -> anyhow::Result<Option<Vec<u8>>> {
        let context = Context::new(report);
        Ok(match self {
            Self::Model => Some(epanet::model(report, found).into_bytes()),
            Self::Report => Some(document::write(&context, found).context("writing the report")?),
            Self::Drawing => Some(drawing::write(&context, found)),
            Self::Map => kml::document(&context, found).map(String::into_bytes),
        })
    }

    /// Writes it if a flag asks for it, or if a setting does and there is a `workbook` to write it
    /// beside.
    pub fn write(
        self,
        job: &DesignJob,
        report: &Report,
        workbook: Option<&Path>,
        console: &mut Console,
    ) -> Result<(), Stopped> {
        let target = match (self.path(job), workbook) {
            (Some(path), _) => Target::At(path),
            (None, Some(workbook)) if report.inputs.settings.is_yes(self.setting()) => {
                Target::Beside(workbook)
            }
            _ => return Ok(()),
        };
        let line = self.write_to(target, report)?;
        console.say(&format!("  {line}"));
        Ok(())
    }

    /// Writes it if it can be made, and returns what to tell the user.
    fn write_to(self, target: Target, report: &Report) -> Result<String, Stopped> {
        let language = report.language();
        let name = self.name().get(language);
        let Ok(found) = &report.solution.answer else {
            return Ok(say!(
                language,
                "{name}: with no design, it is not written.",
                "{name}: sin diseño no se escribe."
            ));
        };
        let Some(bytes) = self.bytes(report, found)? else {
            return Ok(say!(
                language,
                "{name}: not written, as the profile has no latitude and longitude.",
                "{name}: no se escribe, pues el perfil no tiene latitud y longitud."
            ));
        };
        let written = match target {
            Target::At(path) => {
                file::replace(path, &bytes)?;
                path.to_owned()
            }
            Target::Beside(workbook) => {
                file::create_beside(workbook, "", self.extension(), &bytes)?
            }
        };
        Ok(format!("{name}: {}", written.display()))
    }
}
