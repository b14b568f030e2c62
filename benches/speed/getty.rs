//! The synthetic places in Getty's own formats, written without any code of the readers.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::generate::{self, FIRST_ID, Record, Shape};

pub type Generator = fn(&Path, u64) -> io::Result<()>;

/// What each input is, its name, and what writes it.
pub const INPUTS: [(&str, &str, Generator); 4] = [
    ("Getty XML, one file", "tgn.xml", xml),
    ("Getty XML, a zip with a file for each record", "tgn_xml.zip", xml_archive),
    ("Getty's tables", "tgn_rel", tables),
    ("REC", "places.rec", rec),
];

const ROOT: u64 = 1_000_000;

fn places(count: u64, mut write: impl FnMut(&Record) -> io::Result<()>) -> io::Result<()> {
    generate::for_each(Shape::Places, count, FIRST_ID, &mut write)
}

fn create(path: &Path) -> io::Result<BufWriter<File>> {
    Ok(BufWriter::new(File::create(path)?))
}

/// Each with its term ID, and whether it is the preferred one.
fn terms(record: &Record) -> impl Iterator<Item = (u64, bool, &String)> {
    let terms = std::iter::once(&record.term).chain(&record.variants).zip(0..);
    terms.map(|(text, position)| (record.id * 10 + position, position == 0, text))
}

fn parents(record: &Record) -> impl Iterator<Item = (bool, u64)> {
    let parents = record.parents.iter().copied().chain(record.parents.is_empty().then_some(ROOT));
    parents.enumerate().map(|(position, id)| (position == 0, id))
}

fn source(record: &Record) -> u64 {
    2_000_000_000 + record.id % 5_000
}

fn subject(out: &mut impl Write, record: &Record) -> io::Result<()> {
    let rank = |preferred| if preferred { "Preferred" } else { "Non-Preferred" };
    writeln!(out, "<Subject Subject_ID=\"{}\"><Parent_Relationships>", record.id)?;
    for (preferred, id) in parents(record) {
        let rank = rank(preferred);
        writeln!(
            out,
            "<{rank}_Parent><Parent_Subject_ID>{id}</Parent_Subject_ID></{rank}_Parent>"
        )?;
    }
    writeln!(out, "</Parent_Relationships><Record_Type>Administrative</Record_Type><Terms>")?;
    for (id, preferred, text) in terms(record) {
        let (rank, source) = (rank(preferred), source(record));
        writeln!(
            out,
            "<{rank}_Term><Term_Text>{text}</Term_Text><Term_ID>{id}</Term_ID><Term_Languages>\
             <Term_Language><Language>70051/English</Language></Term_Language></Term_Languages>\
             <Term_Sources><Term_Source><Source><Source_ID>{source}/Atlas {source}</Source_ID>\
             </Source></Term_Source></Term_Sources></{rank}_Term>"
        )?;
    }
    writeln!(
        out,
        "</Terms><Descriptive_Notes><Descriptive_Note><Note_Text>{}</Note_Text></Descriptive_Note>\
         </Descriptive_Notes><Place_Types><Preferred_Place_Type><Place_Type_ID>83002/inhabited \
         place</Place_Type_ID></Preferred_Place_Type></Place_Types></Subject>",
        record.note
    )
}

fn xml(path: &Path, count: u64) -> io::Result<()> {
    let mut out = create(path)?;
    writeln!(out, "<Vocabulary>")?;
    places(count, |record| subject(&mut out, record))?;
    writeln!(out, "</Vocabulary>")?;
    out.flush()
}

fn xml_archive(path: &Path, count: u64) -> io::Result<()> {
    let mut archive = zip::ZipWriter::new(create(path)?);
    let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
    places(count, |record| {
        let mut member = b"<Vocabulary>".to_vec();
        subject(&mut member, record)?;
        member.extend(b"</Vocabulary>");
        archive.start_file(format!("{}.xml", record.id), options)?;
        archive.write_all(&member)
    })?;
    archive.finish()?.flush()
}

fn tables(folder: &Path, count: u64) -> io::Result<()> {
    std::fs::create_dir_all(folder)?;
    let table = |name: &str, rows: &dyn Fn(&Record) -> Vec<String>| {
        let mut out = create(&folder.join(format!("{name}.out")))?;
        places(count, |record| rows(record).iter().try_for_each(|row| write!(out, "{row}\r\n")))?;
        out.flush()
    };
    let flag = |preferred| if preferred { 'P' } else { 'N' };
    table("SUBJECT", &|record| vec![format!("\tN\t\tA\t1\t\t{}", record.id)])?;
    table("SUBJECT_RELS", &|record| {
        let row =
            |(preferred, id)| format!("\t\tC\t{}\tP\t\t{id}\t{}\tP", flag(preferred), record.id);
        parents(record).map(row).collect()
    })?;
    table("TERM", &|record| {
        let row = |(id, preferred, text)| {
            format!("NA\t\tNA\t\t\tC\tNA\t{}\t\t{}\t{text}\t{id}\tV", flag(preferred), record.id)
        };
        terms(record).map(row).collect()
    })?;
    table("LANGUAGE_RELS", &|record| {
        terms(record)
            .map(|(id, ..)| format!("70051\tN\t{}\t{id}\t\tNA\tNA\tU", record.id))
            .collect()
    })?;
    table("SOURCE_RELS_TERM", &|record| {
        terms(record)
            .map(|(id, ..)| format!("\tU\t{}\t{}\t{id}", source(record), record.id))
            .collect()
    })?;
    table("SCOPE_NOTES", &|Record { id, note, .. }| {
        Vec::from_iter((!note.is_empty()).then(|| format!("{id}\t{id}\t70051\t{note}")))
    })?;
    table("PTYPE_ROLE_RELS", &|record| vec![format!("\t1\t\tC\tP\t83002\t\t{}", record.id)])?;
    std::fs::write(folder.join("PTYPE_ROLE.out"), "inhabited place\t83002\r\n")
}

/// BT is by term, so each term gets its number as a qualifier.
fn rec(path: &Path, count: u64) -> io::Result<()> {
    let (mut out, mut headings) = (create(path)?, Vec::new());
    places(count, |record| {
        headings.push(format!("{} ({})", record.term, record.id));
        let heading = |id: &u64| &headings[(id - FIRST_ID) as usize];
        write!(out, "IDNO {}\r\nDATENT 19900101\r\nTERM {}\r\n", record.id, heading(&record.id))?;
        record.variants.iter().try_for_each(|variant| write!(out, "UF {variant}\r\n"))?;
        record.parents.iter().try_for_each(|parent| write!(out, "BT {}\r\n", heading(parent)))?;
        write!(out, "SN {}\r\nSOURCE {} (S{})\r\n\r\n", record.note, record.term, source(record))
    })?;
    out.flush()
}
