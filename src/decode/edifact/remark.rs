//! What is wrong with the way an interchange is written.

/// The most remarks that one interchange keeps.
pub const MAX_REMARKS: usize = 50;

/// What sort of irregularity a remark is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Segments are missing from the envelope, out of place or malformed.
    Structure,
    /// The meaning is clear, but a strict reader may refuse it.
    Notation,
    /// The characters are not those that UNB declares.
    Characters,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Structure => "structure",
            Self::Notation => "notation",
            Self::Characters => "characters",
        }
    }
}

/// One irregularity that the decoder tolerated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub kind: Kind,
    pub message: String,
    /// An index into the interchange's segments.
    pub segment: usize,
}

/// The remarks on one interchange, up to [`MAX_REMARKS`].
#[derive(Clone, Debug, Default)]
pub struct Remarks(Vec<Remark>);

impl Remarks {
    /// A habit of the sender's is noted only where it first shows.
    pub fn add(&mut self, kind: Kind, segment: usize, message: impl Into<String>) {
        let message = message.into();
        let known = |remark: &Remark| kind != Kind::Structure && remark.message == message;
        if self.0.len() < MAX_REMARKS && !self.0.iter().any(known) {
            self.0.push(Remark {
                kind,
                message,
                segment,
            });
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Remark> {
        self.0.iter()
    }
}
