//! What each table and index of a vocabulary looks like on a page, as the migrations make it.

use rusqlite::Connection;
use rusqlite::types::Value;

use super::cells::Keyed;
use super::pages::PageNumber;
use crate::error::Result;
use crate::store::care::MIGRATIONS;

pub struct Layout {
    pub name: String,
    /// The table that it is, or is an index of.
    pub table: String,
    pub keyed: Keyed,
    /// Where it starts in a file that has never been rebuilt.
    pub usual_root: PageNumber,
    /// In the order of a stored row.
    pub columns: Vec<Column>,
    /// How many of them the first format had. A row that is older than the others lacks them.
    least: usize,
}

pub struct Column {
    pub name: String,
    declared: String,
    is_required: bool,
    /// Its value is the row's ID, and it holds NULL.
    pub is_row_id: bool,
}

impl Layout {
    /// SQLite's own list of the others.
    pub fn of_schema() -> Self {
        let column = |(name, declared): (&str, &str)| Column {
            name: name.to_owned(),
            declared: declared.to_owned(),
            is_required: name != "sql",
            is_row_id: false,
        };
        let columns = [
            ("type", "TEXT"),
            ("name", "TEXT"),
            ("owner", "TEXT"),
            ("root", "INTEGER"),
            ("sql", "TEXT"),
        ];
        let (name, columns) = ("schema".to_owned(), columns.map(column).into());
        Self { table: name.clone(), name, keyed: Keyed::ByRowId, usual_root: 1, columns, least: 5 }
    }

    pub fn all() -> Result<Vec<Self>> {
        let pattern = Connection::open_in_memory()?;
        pattern.execute_batch(MIGRATIONS[0])?;
        let first = Self::read(&pattern)?;
        MIGRATIONS[1..].iter().try_for_each(|migration| pattern.execute_batch(migration))?;
        let mut all = Self::read(&pattern)?;
        for layout in &mut all {
            layout.least = first
                .iter()
                .find(|old| old.name == layout.name)
                .map_or(layout.least, |old| old.least);
        }
        Ok(all)
    }

    fn read(pattern: &Connection) -> Result<Vec<Self>> {
        let trees =
            "SELECT name, tbl_name, rootpage, EXISTS (SELECT 1 FROM pragma_index_xinfo(tree.name))
                     FROM sqlite_schema tree WHERE rootpage > 0";
        let by_row_id = "SELECT name, type, \"notnull\", pk AND type = 'INTEGER'
                             AND (SELECT max(pk) FROM pragma_table_info(?1)) = 1 FROM pragma_table_info(?2)";
        let by_columns = "SELECT coalesce(key.name, iif(key.cid = -1, 'row_id', 'expression')),
                              iif(key.cid = -1, 'INTEGER', coalesce(own.type, '')), coalesce(own.\"notnull\", 0), 0
                          FROM pragma_index_xinfo(?1) key LEFT JOIN pragma_table_info(?2) own USING (cid) ORDER BY seqno";
        let mut trees = pattern.prepare(trees)?;
        let layouts = trees.query_map([], |tree| {
            let (name, table): (String, String) = (tree.get(0)?, tree.get(1)?);
            let keyed = if tree.get(3)? { Keyed::ByColumns } else { Keyed::ByRowId };
            let mut columns =
                pattern.prepare(if keyed == Keyed::ByRowId { by_row_id } else { by_columns })?;
            let columns = columns.query_map([&name, &table], |row| {
                Ok(Column {
                    name: row.get(0)?,
                    declared: row.get(1)?,
                    is_required: row.get(2)?,
                    is_row_id: row.get(3)?,
                })
            })?;
            let columns: Vec<Column> = columns.collect::<rusqlite::Result<_>>()?;
            Ok(Self { name, table, keyed, usual_root: tree.get(2)?, least: columns.len(), columns })
        })?;
        Ok(layouts.collect::<rusqlite::Result<_>>()?)
    }

    pub fn is_index(&self) -> bool {
        self.name != self.table
    }

    pub fn fits(&self, values: &[Value]) -> bool {
        let fits = |(column, value): (&Column, &Value)| match (column.declared.as_str(), value) {
            (_, Value::Null) => column.is_row_id || !column.is_required,
            _ if column.is_row_id => false,
            ("INTEGER", Value::Integer(_))
            | ("TEXT", Value::Text(_))
            | ("BLOB", Value::Blob(_)) => true,
            (declared, _) => matches!(declared, "ANY" | ""),
        };
        (self.least..=self.columns.len()).contains(&values.len())
            && self.columns.iter().zip(values).all(fits)
    }
}
