//! A record's own page, and the few lines that stand for it in a list or a preview.

use super::{Page, abridged, name};
use crate::error::Result;
use crate::formats::{Escaped, in_language};
use crate::model::{Language, RecordKind, Subject, add_missing, uri};
use crate::serve::exchange::{Outcome, Request};
use crate::serve::property::{Kind, Property, Value};
use crate::serve::published::{Published, RDF};

const NOTE_PREVIEWED: usize = 400;
const PARTICULARS: [Kind; 6] = [
    Kind::Biography,
    Kind::Nationalities,
    Kind::Roles,
    Kind::PlaceTypes,
    Kind::Coordinates,
    Kind::Notation,
];
const LINKS: [Kind; 5] =
    [Kind::Variants, Kind::Parents, Kind::Related, Kind::Translations, Kind::Mappings];

pub fn record(published: Published, request: &Request, subject: &Subject) -> Outcome {
    let (page, profile, id) = (Page { published, request }, published.profile(), subject.id);
    // The note that says what it means stands above the list, and is not repeated in it.
    let (meaning, mut rest) = (published.meaning(subject), subject.clone());
    rest.notes.retain(|note| Some(note) != meaning);
    let plain = |kinds: &[Kind]| Vec::from_iter(kinds.iter().copied().map(Property::Plain));
    let listed = plain(&PARTICULARS)
        .into_iter()
        .chain(Property::elements(profile))
        .chain(plain(&LINKS))
        .chain(Property::notes());
    let formats = RDF[..3].iter().map(|(_, format)| {
        format!("<a href=\"{id}.{}\">{}</a>", format.extension(), format.name())
    });
    let main = format!(
        "<article><h1>{name}</h1><p class=\"soft\">{kind} · ID <code>{id}</code> · <code>{uri}</code></p>{caution}{meaning}<dl>{list}</dl>\
         <footer><dl>{credits}{languages}<dt>As data</dt><dd>{formats}</dd></dl></footer></article>\n\
         <aside><nav class=\"tree\" aria-labelledby=\"hierarchy\"><h2 id=\"hierarchy\">Hierarchy</h2>{tree}</nav></aside>",
        name = name(published, subject),
        kind = Escaped(published.store.labeller().record_type(subject)),
        uri = Escaped(&published.uri(subject)),
        caution = page.caution(subject)?,
        meaning = meaning
            .map(|note| format!(
                "<p class=\"meaning\">{}</p>",
                in_language(&note.text, note.language.as_ref())
            ))
            .unwrap_or_default(),
        list = page.list(&rest, listed)?,
        credits = page.list(subject, plain(&[Kind::Contributors, Kind::Sources]))?,
        languages = languages(subject),
        formats = Vec::from_iter(formats).join(" · "),
        tree = page.tree(subject)?,
    );
    Ok(page.whole(&published.heading(subject), &main))
}

/// For a frame in someone else's page.
pub fn preview(published: Published, request: &Request, subject: &Subject) -> Outcome {
    let body = format!("<body class=\"preview\">{}</body>", card(published, subject)?);
    Ok(Page { published, request }.document(&published.heading(subject), &body))
}

pub fn card(published: Published, subject: &Subject) -> Result<String> {
    let retired = if subject.retired.is_some() { " · retired" } else { "" };
    Ok(format!(
        "<b>{}</b> <small>{}{retired}</small>{}",
        name(published, subject),
        subject.id,
        summary(published, subject, NOTE_PREVIEWED)?
    ))
}

/// Where it is, without the guide terms, and what it means.
pub fn summary(published: Published, subject: &Subject, most: usize) -> Result<String> {
    let labeller = published.store.labeller();
    let path = Vec::from_iter(
        published
            .path(subject)?
            .iter()
            .filter(|own| published.profile().kind_of(own) != RecordKind::Guide)
            .map(|own| labeller.short_heading(own)),
    )
    .join(" › ");
    let place = Vec::from_iter(
        labeller.row_details(subject).into_iter().chain([path]).filter(|part| !part.is_empty()),
    )
    .join(" · ");
    let note = published.meaning(subject).map(|note| {
        format!("<p>{}</p>", in_language(&abridged(&note.text, most), note.language.as_ref()))
    });
    Ok(format!("<p><small>{}</small></p>{}", in_language(&place, None), note.unwrap_or_default()))
}

fn languages(subject: &Subject) -> String {
    let mut tags = Vec::new();
    let preferred =
        subject.terms.iter().flat_map(|term| &term.languages).filter(|own| own.preferred);
    add_missing(
        &mut tags,
        preferred.filter_map(|own| own.tag.as_ref()).filter(|tag| tag.is_well_formed()),
    );
    let links = Vec::from_iter(tags.iter().map(|tag| {
        format!("<a href=\"?lang={}\">{}</a>", Escaped(tag.as_str()), Escaped(tag.name()))
    }));
    if links.len() > 1 {
        format!("<dt>Read in</dt><dd>{}</dd>", links.join(" · "))
    } else {
        String::new()
    }
}

impl Page<'_> {
    fn caution(self, subject: &Subject) -> Result<String> {
        let words = match self.published.records(subject.replacement())?.first() {
            Some(other) => format!("This record is retired. Use {} instead.", self.link(other)),
            None if subject.retired.is_some() => {
                "This record is retired. Do not use it in new work.".to_owned()
            }
            None if !self.published.profile().is_indexable(subject) => {
                "This heading only holds other records. Do not index with it.".to_owned()
            }
            None => return Ok(String::new()),
        };
        Ok(format!("<p class=\"caution\">{words}</p>"))
    }

    fn list(
        self,
        subject: &Subject,
        properties: impl IntoIterator<Item = Property>,
    ) -> Result<String> {
        let mut list = String::new();
        for property in properties {
            let values = String::from_iter(
                property
                    .values(self.published, subject)?
                    .iter()
                    .map(|own| format!("<dd>{}</dd>", self.value(own))),
            );
            if !values.is_empty() {
                list += &format!(
                    "<dt>{}</dt>{values}",
                    Escaped(&property.name(self.published.profile()))
                );
            }
        }
        Ok(list)
    }

    fn value(self, value: &Value) -> String {
        let (shown, remark) = match value {
            Value::Text(text, tag) => {
                let foreign = tag.as_ref().filter(|tag| {
                    !self.published.languages().next().is_some_and(|own| own.is(tag))
                });
                (in_language(text, tag.as_ref()), foreign.map_or("", Language::name))
            }
            Value::Number(number) => (number.to_string(), ""),
            Value::Record { subject, remark } => (self.link(subject), remark.as_str()),
            Value::Outside { uri, remark } => {
                let name = in_language(&self.published.store.target_name(uri), None);
                // Any other scheme could run a script.
                let is_web = ["http://", "https://"].iter().any(|scheme| uri.starts_with(scheme))
                    && uri::is_sound(uri);
                (
                    if is_web { format!("<a href=\"{}\">{name}</a>", Escaped(uri)) } else { name },
                    remark.as_str(),
                )
            }
        };
        if remark.is_empty() {
            shown
        } else {
            format!("{shown} <small>{}</small>", Escaped(remark))
        }
    }

    fn tree(self, subject: &Subject) -> Outcome<String> {
        let path = self.published.path(subject)?;
        let above = String::from_iter(
            path.iter().map(|own| format!("<ul><li class=\"open\">{}", self.link(own))),
        );
        let below = self.children(subject.id, &format!("/id/{}", subject.id))?;
        let class = if below.is_empty() { "" } else { "open" };
        Ok(format!(
            "{above}<ul><li class=\"{class}\"><b aria-current=\"page\">{}</b>{below}{}",
            name(self.published, subject),
            "</li></ul>".repeat(path.len() + 1)
        ))
    }
}
