//! Which URIs other programs can read, and what to write for the rest.

use std::borrow::Cow;

use oxiri::Iri;

use super::{DEFAULT_URI, IdentifierKind, Subject};

/// Whether a text is meant as a URI.
pub fn looks_like_one(text: &str) -> bool {
    text.contains("://") || text.starts_with("urn:")
}

const GETTY: &str = "vocab.getty.edu/";
const GETTY_VOCABULARIES: [&str; 3] = ["aat", "tgn", "ulan"];

/// Getty's name for the vocabulary, and the rest, in any spelling of one of its URIs.
fn of_getty(text: &str) -> Option<(&'static str, &str)> {
    let address = text.strip_prefix("http://").or(text.strip_prefix("https://"));
    let (name, rest) = match address {
        Some(address) => {
            address.strip_prefix(GETTY)?.trim_start_matches("page/").split_once('/')?
        }
        None => text.split_once(':')?,
    };
    let name = GETTY_VOCABULARIES.into_iter().find(|known| known.eq_ignore_ascii_case(name))?;
    rest.bytes().all(|byte| byte.is_ascii_digit()).then_some((name, rest))
}

pub fn is_gettys(text: &str) -> bool {
    of_getty(text).is_some()
}

/// Getty's own URI for `aat:300043256`, or for the address of its page. Any other text stays.
pub fn expanded(text: &str) -> Cow<'_, str> {
    of_getty(text).map_or(text.into(), |(name, rest)| format!("http://{GETTY}{name}/{rest}").into())
}

/// The usual ways of writing a URI that [`expanded`] takes for one.
pub fn spellings(uri: &str) -> Vec<String> {
    let Some((name, rest)) = of_getty(uri) else { return vec![uri.to_owned()] };
    let addresses = ["http", "https"].into_iter().flat_map(|scheme| {
        ["", "page/"].map(|page| format!("{scheme}://{GETTY}{page}{name}/{rest}"))
    });
    addresses.chain([format!("{name}:{rest}"), format!("{}:{rest}", name.to_uppercase())]).collect()
}

/// `aat:300043256` for one of Getty's, and any other as it is.
pub fn shortened(uri: &str) -> Cow<'_, str> {
    of_getty(uri).map_or(uri.into(), |(name, rest)| format!("{name}:{rest}").into())
}

/// All before the record's own name.
pub fn namespace(uri: &str) -> &str {
    let end = uri.trim_end_matches('/').rfind(['/', '#']).or(uri.rfind(':'));
    end.map_or(uri, |end| &uri[..=end])
}

/// Who gives out such URIs: the host, or the start of a URN.
pub fn authority(uri: &str) -> &str {
    match uri.split_once("://") {
        Some((_, rest)) => rest.split(['/', '#']).next().unwrap_or(rest).trim_start_matches("www."),
        None => namespace(uri),
    }
}

pub fn is_sound(uri: &str) -> bool {
    is_plain(uri) || Iri::parse(uri).is_ok()
}

/// Nearly every URI is, and this is much quicker than parsing it.
fn is_plain(uri: &str) -> bool {
    let Some(rest) = uri.strip_prefix("http://").or(uri.strip_prefix("https://")) else {
        return false;
    };
    let rest = rest.split_once('#').map_or([rest, ""], Into::into);
    rest.iter().all(|part| {
        part.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-'..=b'/' | b'_'))
    })
}

/// With `%` codes for what no URI may hold.
pub fn mended(uri: &str) -> Cow<'_, str> {
    if is_sound(uri) {
        return uri.into();
    }
    let is_foreign = |c: char| c.is_control() || " <>\"{}|^`\\\u{fffd}".contains(c);
    let lightly = encoded(uri, is_foreign);
    let start = uri.find("://").map_or(0, |at| at + 3);
    let is_special = |c: char| !c.is_ascii_alphanumeric() && !"/.-_".contains(c);
    let thoroughly = [&uri[..start], &encoded(&uri[start..], is_special)].concat();
    let sound = [lightly, thoroughly].into_iter().find(|own| is_sound(own));
    sound.unwrap_or_else(|| format!("{DEFAULT_URI}text:{}", encoded(uri, is_special))).into()
}

/// The faulty URI that [`mended`] may have made this one of.
pub fn unmended(uri: &str) -> Option<String> {
    let mut pieces = uri.strip_prefix(&format!("{DEFAULT_URI}text:")).unwrap_or(uri).split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        bytes.push(u8::from_str_radix(piece.get(..2)?, 16).ok()?);
        bytes.extend(&piece.as_bytes()[2..]);
    }
    String::from_utf8(bytes).ok().filter(|old| old != uri && mended(old) == uri)
}

fn encoded(text: &str, needs_code: impl Fn(char) -> bool) -> String {
    let code = |c: char| match needs_code(c) {
        true => c.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
        false => c.to_string(),
    };
    text.chars().map(code).collect()
}

impl Subject {
    /// Its own and those that it links out to.
    pub fn faulty_uris(&self) -> impl Iterator<Item = &str> {
        let own = self
            .identifiers
            .iter()
            .filter(|own| own.kind == IdentifierKind::Uri)
            .map(|own| own.value.as_str());
        let targets = self.mappings.iter().map(|mapping| mapping.target.as_str());
        own.chain(targets.filter(|target| looks_like_one(target))).filter(|uri| !is_sound(uri))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_is_mended_to_a_uri_that_leads_back_to_it() {
        assert_eq!(mended("https://example.net/hand saws"), "https://example.net/hand%20saws");
        for text in [
            "http://a/b c",
            "http://a/100%",
            "http://a/b#c#d",
            "http://a:b/[c]",
            "LC class: Q",
            "é",
        ] {
            assert!(is_sound(&mended(text)), "{text}");
            assert_eq!(unmended(&mended(text)).as_deref(), Some(text));
        }
        assert_eq!(unmended("http://a/caf%C3%A9"), None);
    }
}
