//! What a field of a form is called: by the code and its drafts, and on the screen.

#[derive(Clone, Copy)]
pub struct Name<'a> {
    /// Drafts hold it, so it never changes.
    key: &'a str,
    label: &'a str,
    /// From 0, where a form has the same field several times.
    position: usize,
}

impl<'a> Name<'a> {
    pub const fn new(key: &'a str, label: &'a str) -> Self {
        Self { key, label, position: 0 }
    }

    /// With a profile's own word for it.
    pub fn labelled(self, label: &'a str) -> Self {
        Self { label, ..self }
    }

    pub fn at(self, position: usize) -> Self {
        Self { position, ..self }
    }

    pub fn key(self) -> String {
        self.numbered(self.key)
    }

    pub fn label(self) -> String {
        self.numbered(self.label)
    }

    fn numbered(self, word: &str) -> String {
        if self.position == 0 { word.to_owned() } else { format!("{word} {}", self.position + 1) }
    }
}
