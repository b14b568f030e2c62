//! The HTML page.

use super::loaded;

#[test]
fn a_section_is_one_page_whose_links_all_land() {
    let sheet = "id,term,parent_id,UF,scope_note,related_ids\n1,arts,,,,\n\
                 2,painting,1,pictures,Flat.,3|4\n3,sculpture,1,,,\n4,tools,,,,\n";
    let page = loaded("terms.csv", sheet).ok(&["export", "--format", "html", "--root", "1"]);
    for part in [
        "<title>arts</title>",
        "<dt>SN</dt><dd>Flat.</dd><dt>UF</dt><dd>pictures</dd><dt>BT</dt><dd><a href=\"#r1\">arts</a>",
        "<dt>RT</dt><dd><a href=\"#r3\">sculpture</a></dd><dd>tools</dd>",
        "<dt>NT</dt><dd><a href=\"#r2\">painting</a>",
        "<i>pictures</i> <b>USE</b> <a href=\"#r2\">",
    ] {
        assert!(page.contains(part), "{part}\n{page}");
    }
    for link in page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()) {
        let anchor = format!(" id=\"{}\"", link.strip_prefix('#').unwrap());
        assert_eq!(page.matches(&anchor).count(), 1, "{link}");
    }
    assert!(!page.contains("src=") && !page.contains("url("));
}
