//! The controlled files and the settings. The log holds a second copy of every entry.

use super::Rescue;
use crate::error::Result;
use crate::model::{
    Contributor, ContributorCode, Decision, OtherVocabulary, Profile, Sighting, Source, SubjectId,
    User,
};
use crate::store::sql::{from_json, to_json};
use crate::store::{Entry, KeptEntry};

/// What a store must know before it can read or write a record.
pub struct Settings {
    pub profile: Profile,
    pub root: SubjectId,
    pub implicit_contributor: ContributorCode,
}

/// No number that was ever used may be given out again, whatever the sequence says.
const SEQUENCES: &str = "
    WITH used (first, last) AS (SELECT first, last FROM loaded_range UNION ALL SELECT old, old FROM former_id
        UNION ALL SELECT DISTINCT subject, subject FROM change
        UNION ALL SELECT min(id), max(id) FROM (SELECT id, id - row_number() OVER (ORDER BY id) AS run FROM subject) GROUP BY run)
    INSERT OR IGNORE INTO reserved_id SELECT first, last FROM used
    WHERE last >= (SELECT value FROM setting WHERE name = 'next_subject_id');
    UPDATE setting SET value = max(value, (SELECT coalesce(max(id), 0) + 1 FROM term)) WHERE name = 'next_term_id'";

const LAST_LOGGED_TERM: &str = "
    SELECT max(term.value ->> 'id') FROM change, json_each(coalesce(before, '{}'), '$.terms') term";

impl Rescue<'_> {
    pub(super) fn copy_entries(&mut self) -> Result<Settings> {
        self.copy_file::<Source>()?;
        self.copy_file::<Contributor>()?;
        self.copy_file::<User>()?;
        self.copy_file::<Profile>()?;
        self.copy_file::<KeptEntry>()?;
        self.copy_file::<OtherVocabulary>()?;
        self.copy_file::<Sighting>()?;
        self.copy_file::<Decision>()?;
        let root = self.find_root()?;
        let profile =
            match self.store.entry::<Profile>("profile")?.filter(|own| own.fault().is_none()) {
                Some(profile) => profile,
                None => self.stand_in_for_profile(root)?,
            };
        let first = "SELECT after ->> 'default_contributor' FROM entry_change WHERE file = 'profile' AND operation = 1";
        let implicit =
            self.setting("implicit_contributor", "text")?.or(self.store.value(first, [])?);
        let implicit_contributor =
            implicit.map_or(profile.default_contributor.clone(), ContributorCode);
        Ok(Settings { profile, root, implicit_contributor })
    }

    fn copy_file<E: Entry>(&mut self) -> Result<()> {
        let (store, table) = (self.store, E::FILE.code());
        let put = |code: &str, json: &str| -> Result<()> {
            if from_json::<E>(json).is_ok_and(|entry| entry.code() == code) {
                store.execute(
                    &format!("INSERT OR IGNORE INTO {table} VALUES (?, ?)"),
                    (code, json),
                )?;
            }
            self.progress.advance(0)
        };
        let copy = |sql: String| {
            store.scan(&sql, [], |row| {
                put(&row.get::<_, String>(0)?, &row.get::<_, String>(1)?).map(|()| true)
            })
        };
        copy(format!("SELECT code, entry FROM found_{table} WHERE NOT is_torn AND code NOTNULL"))?;
        let unread = format!(
            "SELECT code FROM (SELECT code FROM found_{table} UNION SELECT code FROM found_sqlite_autoindex_{table}_1)
             WHERE code NOT IN (SELECT code FROM {table})"
        );
        if !self.survey.has_hole(table) && !store.exists(&unread, [])? {
            return Ok(());
        }
        copy(format!(
            "SELECT code, after FROM (SELECT code, after, max(operation) FROM entry_change WHERE file = '{table}' GROUP BY code)
             WHERE after NOTNULL"
        ))?;
        for code in store.column::<String>(&unread, [])? {
            self.lose(format!("The {} \"{code}\" is lost", E::FILE.name().to_lowercase()));
            let sql = format!("SELECT entry FROM found_{table} WHERE code = ?");
            self.survey.fragments.extend(store.value(&sql, [code])?);
        }
        let is_unlisted = [table, "entry_change", &format!("sqlite_autoindex_{table}_1")]
            .iter()
            .all(|tree| self.survey.has_hole(tree));
        if is_unlisted {
            self.lose(format!("Entries of the {} file may be lost", E::FILE.name()));
        }
        Ok(())
    }

    fn setting<T: rusqlite::types::FromSql>(&self, name: &str, kind: &str) -> Result<Option<T>> {
        self.store.value(
            "SELECT value FROM found_setting WHERE name = ? AND typeof(value) = ?",
            [name, kind],
        )
    }

    fn find_root(&self) -> Result<SubjectId> {
        let is_child =
            "SELECT child FROM found_parent_link UNION ALL SELECT child FROM found_children";
        let stated = self.setting::<SubjectId>("root", "integer")?;
        let sql = format!(
            "SELECT id FROM (SELECT parent AS id FROM found_parent_link UNION SELECT parent FROM found_children
                 UNION SELECT id FROM found_subject) WHERE id NOT IN ({is_child})
             ORDER BY id IS NOT ?, id NOT IN (SELECT subject FROM change WHERE operation = 1), id"
        );
        Ok(self.store.value(&sql, [stated])?.or(stated).unwrap_or(SubjectId(1)))
    }

    fn stand_in_for_profile(&mut self, root: SubjectId) -> Result<Profile> {
        let built_in = || Profile::built_in_names().filter_map(Profile::built_in);
        let profile = built_in().find(|profile| profile.root.id == Some(root));
        let profile = profile
            .or_else(|| Profile::built_in(Profile::USUAL))
            .ok_or_else(|| self.pages.why_empty())?;
        self.store.execute("REPLACE INTO profile VALUES ('profile', ?)", [to_json(&profile)?])?;
        self.lose(format!(
            "The profile is lost, and the built-in {} profile takes its place",
            profile.name
        ));
        Ok(profile)
    }

    /// Once the records are in.
    pub(super) fn write_settings(&self) -> Result<()> {
        let store = self.store;
        let set = "UPDATE setting SET value = ?2 WHERE name = ?1";
        store.execute(set, ("root", store.root))?;
        store.execute(set, ("implicit_contributor", store.implicit_contributor.as_str()))?;
        let next = self.setting::<SubjectId>("next_subject_id", "integer")?;
        store.execute(set, ("next_subject_id", next.unwrap_or(store.profile.ids.first)))?;
        let next: i64 = match self.setting("next_term_id", "integer")? {
            Some(next) => next,
            None => store.value(LAST_LOGGED_TERM, [])?.map_or(0, |last: i64| last + 1),
        };
        store.execute(set, ("next_term_id", next.max(store.profile.first_term_id())))?;
        Ok(store.connection.execute_batch(SEQUENCES)?)
    }
}
