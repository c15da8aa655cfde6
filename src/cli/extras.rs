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

impl Extra {
    pub const ALL: [Self; 4] = [Self::Model, Self::Report, Self::Drawing, Self::Map];

    /// Where a flag asks for it.
    pub fn path(self, job: &DesignJob) -> Option<&PathBuf> {
        [&job.inp, &job.report, &job.dxf, &job.kml][self as usize].as_ref()
    }

    /// Its name, the setting that asks for it, and its extension.
    fn describe(self) -> (Words, Field, &'static str) {
        match self {
            Self::Model => (Words("EPANET", "EPANET"), Field::EpanetFile, "inp"),
            Self::Report => (Words("Report", "Memoria"), Field::ReportFile, "docx"),
            Self::Drawing => (Words("Drawing", "Plano"), Field::DrawingFile, "dxf"),
            Self::Map => (Words("KML", "KML"), Field::KmlFile, "kml"),
        }
    }

    fn bytes(self, report: &Report, found: &Found) -> anyhow::Result<Option<Vec<u8>>> {
        let context = Context::new(report);
        Ok(match self {
            Self::Model => Some(epanet::model(report, found).into_bytes()),
            Self::Report => Some(document::write(&context, found).context("writing the report")?),
            Self::Drawing => Some(drawing::write(&context, found)),
            Self::Map => kml::document(&context, found).map(String::into_bytes),
        })
    }

    /// Writes it if a flag asks for it, or if a setting does and there is a `workbook` to write it beside.
    pub fn write(
        self,
        job: &DesignJob,
        report: &Report,
        workbook: Option<&Path>,
        console: &mut Console,
    ) -> Result<(), Stopped> {
        let ((name, setting, extension), language) = (self.describe(), report.language());
        let (name, beside) =
            (name.get(language), workbook.filter(|_| report.inputs.settings.is_yes(setting)));
        let Some(target) = self.path(job).map(PathBuf::as_path).or(beside) else { return Ok(()) };
        let line = match report
            .solution
            .answer
            .as_ref()
            .ok()
            .map(|found| self.bytes(report, found))
            .transpose()?
        {
            Some(Some(bytes)) if self.path(job).is_some() => {
                file::replace(target, &bytes).map(|()| format!("{name}: {}", target.display()))?
            }
            Some(Some(bytes)) => {
                format!("{name}: {}", file::create_beside(target, "", extension, &bytes)?.display())
            }
            Some(None) => say!(
                language,
                "{name}: not written, as the profile has no latitude and longitude.",
                "{name}: no se escribe, pues el perfil no tiene latitud y longitud."
            ),
            None => say!(
                language,
                "{name}: with no design, it is not written.",
                "{name}: sin diseño no se escribe."
            ),
        };
        console.say(&format!("  {line}"));
        Ok(())
    }
}
