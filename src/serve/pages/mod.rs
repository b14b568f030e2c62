//! Pages for people: rendered here, with no script and nothing to fetch.

mod record;

pub use self::record::{card, preview, record};
use super::exchange::{Outcome, Refusal, Reply, Request};
use super::published::{MOST_HITS, Published};
use crate::formats::{Escaped, in_language};
use crate::model::{Language, Subject, SubjectId, Term, text};

const STYLE: &str = include_str!("style.css");
const HITS_ON_A_PAGE: usize = 25;
const CHILDREN_ON_A_PAGE: usize = 200;
const NOTE_SHOWN: usize = 200;

#[derive(Clone, Copy)]
struct Page<'a> {
    published: Published<'a>,
    request: &'a Request,
}

/// `?lang=fr`, if the request chose languages. They are well-formed tags, and need no escaping.
pub fn language_query(request: &Request) -> String {
    let tags =
        Vec::from_iter(request.languages().iter().map(|tag| tag.as_str().to_owned())).join(",");
    if tags.is_empty() { tags } else { format!("?lang={tags}") }
}

pub fn home(published: Published, request: &Request) -> Outcome {
    let (page, base, code) =
        (Page { published, request }, Escaped(request.base.as_str()), &published.profile().code);
    let top = page.children(published.store.root(), "/")?;
    let top = if top.is_empty() { "<p>Nothing is published here yet.</p>".to_owned() } else { top };
    let main = format!(
        "<article><h1>{}</h1><p class=\"soft\">Search for any term, name or ID, or go down from the top.</p><div class=\"tree top\">{top}</div></article>\
         <aside><h2>For your tools</h2><p>OpenRefine: add this as a standard service.<br><code>{base}/reconcile</code></p>\
         <p>Dataverse, Cocoda and other clients of Skosmos:<br><code>{base}/rest/v1/</code></p></aside>",
        Escaped(code)
    );
    Ok(page.whole("", &main))
}

pub fn search(published: Published, request: &Request) -> Outcome {
    let (page, typed, skip) =
        (Page { published, request }, request.typed("q")?, request.number("from")?.unwrap_or(0));
    if typed.is_empty() {
        return home(published, request);
    }
    let (hits, mut list) = (published.search(typed, None, skip, HITS_ON_A_PAGE)?, String::new());
    for hit in &hits {
        let variant = published
            .variant_hit(hit)
            .filter(|term| !term.hidden)
            .map(|term| format!("also called {}", term.text));
        let marks = [
            variant,
            hit.verdict.is_guess.then(|| "a guess".to_owned()),
            hit.subject.retired.as_ref().map(|_| "retired".to_owned()),
        ];
        let marks = Vec::from_iter(
            [hit.subject.id.to_string()].into_iter().chain(marks.into_iter().flatten()),
        )
        .join(" · ");
        list += &format!(
            "<li>{} <small>{}</small>{}</li>",
            page.link(&hit.subject),
            Escaped(&marks),
            record::summary(published, &hit.subject, NOTE_SHOWN)?
        );
    }
    let next = skip + HITS_ON_A_PAGE;
    let end = match hits.len() {
        0 => "<p>Nothing matches. Try fewer words, or the start of one.</p>".to_owned(),
        HITS_ON_A_PAGE if next < MOST_HITS => {
            page.more("/search", &[("q", typed), ("from", &next.to_string())])
        }
        _ => String::new(),
    };
    Ok(page.whole(
        typed,
        &format!(
            "<article><h1>“{}”</h1><ol class=\"hits\">{list}</ol>{end}</article>",
            in_language(typed, None)
        ),
    ))
}

pub fn refusal(published: Published, request: &Request, refusal: &Refusal) -> Reply {
    let title = refusal.status.canonical_reason().unwrap_or_default();
    let main = format!("<article><h1>{title}</h1><p>{}</p></article>", Escaped(&refusal.message));
    Reply { status: refusal.status, ..Page { published, request }.whole(title, &main) }
}

impl Page<'_> {
    fn document(self, title: &str, body: &str) -> Reply {
        let title = Vec::from_iter(
            [title, &self.published.profile().code].into_iter().filter(|part| !part.is_empty()),
        )
        .join(" · ");
        Reply::html(format!(
            "<!DOCTYPE html>\n<html lang=\"{}\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
             <link rel=\"icon\" href=\"data:,\"><title>{}</title><style>{STYLE}</style></head>\n{body}</html>\n",
            Escaped(self.published.languages().next().map_or("", Language::as_str)),
            Escaped(&title),
        ))
    }

    fn whole(self, title: &str, main: &str) -> Reply {
        let (root, query, code) = (
            self.request.base.path(),
            language_query(self.request),
            Escaped(&self.published.profile().code),
        );
        let language = query
            .strip_prefix("?lang=")
            .map(|tags| format!("<input type=\"hidden\" name=\"lang\" value=\"{tags}\">"));
        let body = format!(
            "<body><header><a href=\"{root}/{query}\">{code}</a><form action=\"{root}/search\" role=\"search\">\
             <input type=\"search\" name=\"q\" value=\"{typed}\" aria-label=\"Search {code}\" placeholder=\"Term, name or ID\" accesskey=\"s\">{language}\
             <button>Search</button></form></header>\n<main>{main}{credit}</main></body>",
            typed = Escaped(self.request.get("q").unwrap_or_default()),
            language = language.unwrap_or_default(),
            credit = crate::formats::rdf::credit_of(self.published.profile())
                .map(|credit| format!("<p class=\"soft\">{}</p>", Escaped(&credit)))
                .unwrap_or_default(),
        );
        self.document(title, &body)
    }

    fn link(self, subject: &Subject) -> String {
        let (root, query) = (self.request.base.path(), language_query(self.request));
        format!("<a href=\"{root}/id/{}{query}\">{}</a>", subject.id, name(self.published, subject))
    }

    fn more(self, path: &str, parameters: &[(&str, &str)]) -> String {
        let query =
            form_urlencoded::Serializer::new(String::new()).extend_pairs(parameters).finish()
                + &language_query(self.request).replace('?', "&");
        format!(
            "<p><a rel=\"next\" href=\"{}{path}?{}\">More…</a></p>",
            self.request.base.path(),
            Escaped(&query)
        )
    }

    /// A page of them, as a list. `path` is where the next page is asked for.
    fn children(self, parent: SubjectId, path: &str) -> Outcome<String> {
        let after = self.request.get("after").map(|id| self.published.require(id)).transpose()?;
        let (children, mut list) = (
            self.published.children(parent, after.as_ref(), CHILDREN_ON_A_PAGE + 1)?,
            String::new(),
        );
        for child in children.iter().take(CHILDREN_ON_A_PAGE) {
            let details = self.published.store.labeller().row_details(child).join(" · ");
            let class =
                if self.published.has_children(child.id)? { " class=\"branch\"" } else { "" };
            list += &format!(
                "<li{class}>{} <small>{}</small></li>",
                self.link(child),
                Escaped(&details)
            );
        }
        let last =
            children.get(CHILDREN_ON_A_PAGE - 1).filter(|_| children.len() > CHILDREN_ON_A_PAGE);
        let more = last
            .map(|last| self.more(path, &[("after", &last.id.to_string())]))
            .unwrap_or_default();
        Ok(if list.is_empty() { list } else { format!("<ul>{list}</ul>{more}") })
    }
}

fn name(published: Published, subject: &Subject) -> String {
    in_language(
        &published.heading(subject),
        subject.term_for(published.store.languages()).and_then(Term::tag),
    )
}

fn abridged(whole: &str, most: usize) -> String {
    let line = Vec::from_iter(whole.split_whitespace()).join(" ");
    let cut = format!("{line:.most$}");
    match cut.rsplit_once(' ') {
        _ if cut == line => line,
        Some((words, _)) if !line.starts_with(text::is_unspaced) => format!("{words}…"),
        _ => format!("{cut}…"),
    }
}
