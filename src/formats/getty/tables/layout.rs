//! Each table's columns, and where each goes in the `Subject` element of Getty's XML.

use std::sync::LazyLock;

use crate::model::Field;

pub struct Table {
    pub name: &'static str,
    pub rows: Rows,
    pub columns: Vec<Column>,
}

/// What a table's rows are.
#[derive(Clone, Copy, PartialEq)]
pub enum Rows {
    /// The records themselves.
    Subjects,
    /// Entries of one of a record's lists. With a [`Kind::Choice`] column, the item's name follows
    /// `Preferred_` or `Non-Preferred_`.
    Entries {
        list: &'static str,
        item: &'static str,
        field: Option<Field>,
    },
    /// Entries of a list within the entry of `under` that has the same [`Kind::Key`].
    Details {
        under: &'static str,
        list: &'static str,
        item: &'static str,
    },
    Coordinates,
    Merges,
    Sources,
    Contributors,
    /// The name, in the [`Kind::Prose`] column, for the number in the [`Kind::Key`] column.
    Names,
}

pub struct Column {
    /// The elements that lead to its value. Empty for one that only serves to join tables.
    pub path: String,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// The Subject ID of the record that the row belongs to.
    Subject,
    /// The row's own number, or that of the entry that it is a detail of.
    Key,
    /// Some other number that must be there.
    Number,
    Language,
    /// Whether the entry is the preferred one.
    Choice,
    /// A code or a figure. Getty's files have undocumented ones, so any short value will do.
    Code,
    /// A number whose name another table has.
    Named(&'static str),
    Text,
    /// The one text of a row that may hold a tab.
    Prose,
}

impl Table {
    pub fn column(&self, kind: Kind) -> Option<usize> {
        self.columns.iter().position(|column| column.kind == kind)
    }

    /// The row's value in the first column of a kind.
    pub fn value<'a>(&self, row: &'a [String], kind: Kind) -> &'a str {
        self.column(kind).and_then(|column| row.get(column)).map_or("", String::as_str)
    }
}

/// In the order that a record is put together: an entry comes before its details. A table that
/// has two layouts is listed twice.
pub static TABLES: LazyLock<Vec<Table>> = LazyLock::new(|| {
    [core(), credits(), particulars(), look_ups()].into_iter().flatten().collect()
});

/// The element that a record's `SUBJECT` row names its parent in.
pub const PARENT_KEY: &str = "Parent_Key";

use Kind::{Choice, Code, Key, Language, Named, Number, Prose, Subject, Text};

fn table(name: &'static str, rows: Rows, columns: &[(&str, Kind)]) -> Table {
    let column = |(path, kind): &(&str, Kind)| Column { path: (*path).to_owned(), kind: *kind };
    Table { name, rows, columns: columns.iter().map(column).collect() }
}

fn entries(list: &'static str, item: &'static str, field: Field) -> Rows {
    Rows::Entries { list, item, field: Some(field) }
}

fn details(under: &'static str, list: &'static str, item: &'static str) -> Rows {
    Rows::Details { under, list, item }
}

const ID: (&str, Kind) = ("", Subject);
const KEY: (&str, Kind) = ("", Key);
const CHOICE: (&str, Kind) = ("", Choice);
const UNUSED: (&str, Kind) = ("", Code);
const HISTORIC: (&str, Kind) = ("Historic_Flag", Code);
const ORDER: (&str, Kind) = ("Display_Order", Code);
const PREFERRED: (&str, Kind) = ("Preferred", Code);

#[rustfmt::skip]
fn core() -> Vec<Table> {
    let subject = [
        ("Facet_Code", Text), ("Legacy_ID", Text), ("Merged_Status", Code), (PARENT_KEY, Code),
        ("Record_Type", Code), ("Sort_Order", Code), ("Special_Project", Text), ID,
    ];
    vec![
        table("SUBJECT", Rows::Subjects, &subject),
        // Only AAT has facet codes.
        table("SUBJECT", Rows::Subjects, &subject[1..]),
        table("SUBJECT_RELS", entries("Parent_Relationships", "Parent", Field::Parents), &[
            ("Parent_Date/Display_Date", Prose), ("Parent_Date/End_Date", Code), HISTORIC, CHOICE,
            ("Relationship_Type", Code), ("Parent_Date/Start_Date", Code),
            ("Parent_Subject_ID", Number), ID, ("Hier_Rel_Type", Code),
        ]),
        table("TERM", entries("Terms", "Term", Field::Terms), &[
            ("AACR2_Flag", Code), ("Term_Date/Display_Date", Text), ("Display_Name", Code), ORDER,
            ("Term_Date/End_Date", Code), HISTORIC, ("Other_Flags", Code), CHOICE,
            ("Term_Date/Start_Date", Code), ID, ("Term_Text", Prose), ("Term_ID", Key),
            ("Vernacular", Code),
        ]),
        table("LANGUAGE_RELS", details("TERM", "Term_Languages", "Term_Language"), &[
            ("Language", Language), PREFERRED, ID, KEY, ("Qualifier", Prose), ("Term_Type", Code),
            ("Part_of_Speech", Code), ("Lang_Stat", Code),
        ]),
        table("SCOPE_NOTES", entries("Descriptive_Notes", "Descriptive_Note", Field::Notes), &[
            KEY, ID, ("Note_Language", Language), ("Note_Text", Prose),
        ]),
        table(
            "ASSOCIATIVE_RELS",
            entries("Associative_Relationships", "Associative_Relationship", Field::Related),
            &[
                ("AR_Date/Display_Date", Prose), ("AR_Date/End_Date", Code), HISTORIC,
                ("Relationship_Type", Named("ASSOCIATIVE_RELS_TYPE")), ("AR_Date/Start_Date", Code),
                ID, ("Related_Subject_ID/VP_Subject_ID", Number),
            ],
        ),
        table(
            "REVISION_HISTORY",
            Rows::Entries { list: "Revision_History", item: "Revision", field: None },
            &[
                ("Action", Text), ("Date", Text), KEY, ("Note", Prose), ("Aspect", Text), ID,
                ("User_Name", Text),
            ],
        ),
        table("SUBJECT_MERGE", Rows::Merges, &[ID, ("", Number), ("", Number)]),
    ]
}

#[rustfmt::skip]
fn credits() -> Vec<Table> {
    let (by, source, page) = (("Contributor_id", Number), ("Source/Source_ID", Number), ("Page", Prose));
    let of_record = entries("Subject_Contributors", "Subject_Contributor", Field::Contributors);
    vec![
        table("CONTRIB_RELS_SUBJECT", of_record, &[by, UNUSED, ID]),
        table("CONTRIB_RELS_TERM", details("TERM", "Term_Contributors", "Term_Contributor"), &[
            by, PREFERRED, ID, KEY,
        ]),
        table("CONTRIB_RELS_NOTE", details("SCOPE_NOTES", "Note_Contributors", "Note_Contributor"), &[
            by, KEY, ID,
        ]),
        table("SOURCE_RELS_SUBJECT", entries("Subject_Sources", "Subject_Source", Field::Sources), &[
            UNUSED, page, source, ID,
        ]),
        table("SOURCE_RELS_TERM", details("TERM", "Term_Sources", "Term_Source"), &[
            page, PREFERRED, source, ID, KEY,
        ]),
        table("SOURCE_RELS_NOTE", details("SCOPE_NOTES", "Note_Sources", "Note_Source"), &[
            source, KEY, ID, page,
        ]),
    ]
}

/// ULAN keeps its roles in the table where TGN keeps its place types.
pub const ROLES_OR_PLACE_TYPES: &str = "PTYPE_ROLE_RELS";

#[rustfmt::skip]
fn particulars() -> Vec<Table> {
    let attributes = |rows, value, dates| {
        let [display, end, start] = ["Display", "End", "Start"].map(|part| format!("{dates}/{part}_Date"));
        table(ROLES_OR_PLACE_TYPES, rows, &[
            (&display, Prose), ORDER, (&end, Code), HISTORIC, CHOICE, (value, Named("PTYPE_ROLE")),
            (&start, Code), ID,
        ])
    };
    vec![
        attributes(entries("Place_Types", "Place_Type", Field::PlaceTypes), "Place_Type_ID", "PT_Date"),
        attributes(entries("Roles", "Role", Field::Roles), "Role_ID", "Role_Date"),
        table("BIOGRAPHY", entries("Biographies", "Biography", Field::Biographies), &[
            ("Biography_ID", Key), ("Biography_Text", Prose), ("Birth_Date", Code),
            ("Birth_Place", Named("PLACE")), ("Contributor", Text), ("Death_Date", Code),
            ("Death_Place", Named("PLACE")), CHOICE, ("Sex", Code), ID,
        ]),
        table("NATIONALITY", entries("Nationalities", "Nationality", Field::Nationalities), &[
            ORDER, UNUSED, ("Nationality_Code", Named(LOOKUP_VALUES)), CHOICE, ID,
        ]),
        table("EVENT_RELS", entries("Events", "Event", Field::Events), &[
            ("Event_Date/Display_Date", Prose), ORDER, ("Event_Date/End_Date", Code),
            ("Event_ID", Named("EVENT")), ("Place", Named("PLACE")), CHOICE,
            ("Event_Date/Start_Date", Code), ID,
        ]),
        coordinates(&[ID]),
        coordinates(&[("Undocumented_Column", Text), ID]),
    ]
}

fn coordinates(last: &[(&str, Kind)]) -> Table {
    let mut paths = vec!["Elevation_Feet".to_owned(), "Elevation_Meters".to_owned()];
    for axis in ["Latitude", "Longitude"] {
        for (group, edge) in [("Standard", ""), ("Bounding", "_Least"), ("Bounding", "_Most")] {
            let parts = ["Decimal", "Degrees", "Direction", "Minutes", "Seconds"];
            paths.extend(parts.map(|part| format!("{group}/{axis}{edge}/{part}")));
        }
    }
    let columns: Vec<_> = paths.iter().map(|path| (path.as_str(), Code)).collect();
    table("COORDINATES", Rows::Coordinates, &[&columns, last].concat())
}

/// ULAN's table of several lists. A row begins with its list's name.
pub const LOOKUP_VALUES: &str = "LOOKUP_VALUES";

fn look_ups() -> Vec<Table> {
    let (text, name) = (("", Text), ("", Prose));
    vec![
        table("SOURCE", Rows::Sources, &[text, text, name, UNUSED, KEY]),
        table("CONTRIB", Rows::Contributors, &[text, KEY, name]),
        table("ASSOCIATIVE_RELS_TYPE", Rows::Names, &[text, name, KEY, UNUSED]),
        table("PTYPE_ROLE", Rows::Names, &[name, KEY]),
        table("EVENT", Rows::Names, &[name, KEY]),
        table("PLACE", Rows::Names, &[name, KEY]),
        table(LOOKUP_VALUES, Rows::Names, &[text, KEY, name]),
    ]
}
