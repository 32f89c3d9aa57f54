//! What the prompt asks, and what comes of each answer.

use std::fs::OpenOptions;
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, ensure};
use crossterm::event::{KeyCode, KeyEvent};

use super::{App, Effect};
use crate::dashboard::command::Screen;
use crate::dashboard::completion;
use crate::dashboard::footer::Message;
use crate::dashboard::overlay::Content;
use crate::dashboard::prompt::Prompt;
use crate::dashboard::theme;
use crate::judge::ExchangeId;
use crate::proxy::Injections;
use crate::report::Format;

/// What the open prompt asks for.
pub enum Question {
    /// With the filter to go back to.
    Filter(String),
    /// Text within the open exchange.
    Find,
    Inject,
    Note(ExchangeId),
    Save(Vec<u8>),
    Report,
    Quit,
}

const FILTER_ADVICE: &str =
    "text, an id, or outcome: role: rule: case: status: path: header: body: took:";

const WOULD_REPLACE: &str = "That file exists. Enter again replaces it.";

impl App {
    pub(super) fn ask_for_filter(&mut self) {
        let in_place = self.detail.is_none() && self.screen != Screen::Health;
        self.show(if in_place {
            self.screen
        } else {
            Screen::Traffic
        });
        let (text, advice) = match self.screen {
            Screen::Rules => (
                self.rules.wanted.clone(),
                "words of an id, a title or an outcome",
            ),
            Screen::Defects => (
                self.defects.wanted.clone(),
                "words of a role, a message, a place or a rule",
            ),
            Screen::Coverage => (
                self.coverage.wanted.clone(),
                "words of an id, a title or an outcome; `unseen` is what is left to test",
            ),
            Screen::Traffic | Screen::Health => (self.traffic.filter().to_string(), FILTER_ADVICE),
        };
        let prompt = Prompt::new("Filter", advice, text.clone());
        self.question = Some((Question::Filter(text), prompt));
    }

    /// Narrows the list of the present screen.
    pub(super) fn set_filter(&mut self, text: &str) -> anyhow::Result<()> {
        match self.screen {
            Screen::Traffic => {
                let filter = text.parse().map_err(|error: String| anyhow!(error))?;
                self.view
                    .with_ledger(|ledger| self.traffic.set_filter(filter, ledger));
            }
            Screen::Rules => self.rules.wanted = text.trim().to_owned(),
            Screen::Coverage => self.coverage.wanted = text.trim().to_owned(),
            Screen::Defects => self.defects.wanted = text.trim().to_owned(),
            Screen::Health => {}
        }
        Ok(())
    }

    pub(super) fn ask_what_to_find(&mut self) {
        let advice = "Text in this exchange's messages. Enter finds it, and n goes to the next.";
        self.question = Some((Question::Find, Prompt::new("Find", advice, String::new())));
    }

    pub(super) fn ask_what_to_inject(&mut self) -> anyhow::Result<()> {
        let advice = if self.injections()?.list().is_empty() {
            "A status, delay=2s or drop, then any filter, as in: 503 path:/usage"
        } else {
            "Enter alone removes the newest, and -1 the first. Or add one: 503 path:/usage"
        };
        self.question = Some((
            Question::Inject,
            Prompt::new("Inject", advice, String::new()),
        ));
        Ok(())
    }

    fn injections(&self) -> anyhow::Result<&Injections> {
        self.view
            .injections()
            .context("only `gridtap proxy` can inject faults")
    }

    /// Adds the injection that `text` describes, or removes the one that it points at.
    fn change_injections(&self, text: &str) -> anyhow::Result<String> {
        let injections = self.injections()?;
        let current = injections.list();
        let number = match text.strip_prefix('-') {
            Some(number) => number.parse().unwrap_or(0),
            None if text.is_empty() && !current.is_empty() => current.len(),
            None => {
                injections.add(text).map_err(|error| anyhow!(error))?;
                return Ok(format!("injecting {text}; i and Enter remove it"));
            }
        };
        ensure!(
            (1..=current.len()).contains(&number),
            "No injection has that number."
        );
        injections.remove(number - 1);
        Ok(format!("no longer injecting {}", current[number - 1]))
    }

    pub(super) fn ask_for_note(&mut self) -> anyhow::Result<()> {
        let id = self.chosen()?;
        let note = self.view.notes()?.remove(&id).unwrap_or_default();
        let advice = if self.view.keeps_notes() {
            "It is kept in the capture and shown in reports. An empty note is removed."
        } else {
            "This input is not a capture: only a report written with w will keep the note."
        };
        let prompt = Prompt::new(format!("Note on #{id}"), advice, note);
        self.question = Some((Question::Note(id), prompt));
        Ok(())
    }

    pub(super) fn ask_where_to_save(&mut self) -> anyhow::Result<()> {
        let (what, name, content) = match self.overlay.as_ref().map(|overlay| &overlay.content) {
            Some(Content::Curl(curl)) => {
                let script = format!("{}\n", curl.command);
                ("the command", "request.sh".to_owned(), script.into_bytes())
            }
            _ => match &self.detail {
                Some(detail) => detail.body_to_save()?,
                None => self.detail_of(self.chosen()?)?.body_to_save()?,
            },
        };
        let prompt = Prompt::new(format!("Save {what} as"), "Enter saves, Esc cancels", name);
        self.question = Some((Question::Save(content), prompt));
        Ok(())
    }

    pub(super) fn ask_for_report(&mut self) -> anyhow::Result<()> {
        ensure!(self.report.is_none(), "a report is still being written");
        let advice = "All exchanges so far. The name gives the format: .html .json .xml .csv .txt";
        let prompt = Prompt::new("Write a report to", advice, "report.html".to_owned());
        self.question = Some((Question::Report, prompt));
        Ok(())
    }

    pub(super) fn ask_to_quit(&mut self) {
        let advice = "Quitting stops the traffic and the recording.";
        let prompt = Prompt::new("Quit? (y/n)", advice, String::new());
        self.question = Some((Question::Quit, prompt));
    }

    pub(super) fn type_in(&mut self, key: KeyEvent) -> Option<Effect> {
        let (question, mut prompt) = self.question.take()?;
        let answered = match (&question, key.code) {
            (Question::Quit, code) => return code.is_char('y').then_some(Effect::Quit),
            (Question::Filter(before), KeyCode::Esc) => self.set_filter(before),
            (Question::Filter(_), KeyCode::Tab) if self.screen == Screen::Traffic => {
                let candidates = self.completions(prompt.text());
                prompt.replace(&completion::completed(prompt.text(), &candidates));
                return self.edited(question, prompt);
            }
            (_, KeyCode::Esc) => Ok(()),
            (_, KeyCode::Enter) => self.answer(&question, &prompt),
            _ => {
                prompt.edit(key);
                return self.edited(question, prompt);
            }
        };
        if let Err(error) = answered {
            prompt.error = Some(format!("{error:#}"));
            self.question = Some((question, prompt));
        }
        None
    }

    pub(super) fn paste(&mut self, text: &str) -> Option<Effect> {
        let (question, mut prompt) = self.question.take()?;
        prompt.insert(text);
        self.edited(question, prompt)
    }

    fn edited(&mut self, question: Question, mut prompt: Prompt) -> Option<Effect> {
        prompt.error = None;
        match (&question, self.screen) {
            (Question::Filter(_), Screen::Traffic) => self.try_filter(&mut prompt),
            (Question::Filter(_), _) => drop(self.set_filter(prompt.text())),
            _ => {}
        }
        self.question = Some((question, prompt));
        Some(Effect::Repeatable)
    }

    fn completions(&self, filter: &str) -> Vec<String> {
        self.view
            .with_ledger(|ledger| completion::candidates(filter, ledger))
    }

    /// While the last term is half typed, only those before it are in force.
    fn try_filter(&mut self, prompt: &mut Prompt) {
        let text = prompt.text().to_owned();
        let word = completion::last_word(prompt.text());
        let is_begun = !word.is_empty();
        let candidates = self.completions(&text);
        let may_be_key = is_begun && candidates.iter().any(|candidate| candidate.ends_with(':'));
        let error = (!may_be_key)
            .then(|| self.set_filter(&text).err())
            .flatten();
        if may_be_key || error.is_some() {
            let finished = text.trim_end().rsplit_once(' ').unwrap_or_default().0;
            drop(self.set_filter(finished));
        }
        if is_begun && !candidates.is_empty() {
            prompt.advice = format!("Tab completes: {}", candidates.join("  "));
        } else {
            prompt.advice = FILTER_ADVICE.to_owned();
            prompt.error = error.map(|error| error.to_string());
        }
    }

    fn answer(&mut self, question: &Question, prompt: &Prompt) -> anyhow::Result<()> {
        let text = match question {
            Question::Filter(_) => return self.set_filter(prompt.text()),
            Question::Find => match &mut self.detail {
                Some(detail) => detail.find(prompt.text())?,
                None => return Ok(()),
            },
            Question::Inject => self.change_injections(prompt.text().trim())?,
            Question::Quit => return Ok(()),
            Question::Note(id) => {
                self.watcher.forget_files();
                return self.view.set_note(*id, prompt.text().trim());
            }
            Question::Save(content) => save(&destination(prompt)?, content)?,
            Question::Report => self.start_report(destination(prompt)?)?,
        };
        self.message = Some(Message::new(text, theme::GOOD));
        Ok(())
    }

    fn start_report(&mut self, path: PathBuf) -> anyhow::Result<String> {
        let text = format!("writing {}", path.display());
        let view = self.view.clone();
        let format = Format::of_file(&path)?;
        let write = move || {
            view.write_report(format, &path)?;
            Ok(path)
        };
        let thread = std::thread::Builder::new().name("report".to_owned());
        self.report = Some(thread.spawn(write)?);
        Ok(text)
    }
}

/// The file that the prompt names. One that exists is replaced only after a warning.
fn destination(prompt: &Prompt) -> anyhow::Result<PathBuf> {
    let name = prompt.text().trim();
    ensure!(!name.is_empty(), "Type a file name, or Esc to cancel.");
    let path = match (name.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => PathBuf::from(name),
    };
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    ensure!(
        folder.is_none_or(Path::is_dir),
        "That folder does not exist."
    );
    ensure!(!path.is_dir(), "That is a folder.");
    let is_warned = prompt.error.as_deref() == Some(WOULD_REPLACE);
    ensure!(is_warned || !path.exists(), WOULD_REPLACE);
    Ok(path)
}

/// Traffic is for its owner's eyes only, as in a capture.
fn save(path: &Path, content: &[u8]) -> anyhow::Result<String> {
    let mut options = OpenOptions::new();
    let file = (options.write(true).create(true).truncate(true).mode(0o600)).open(path);
    let saved = file.and_then(|mut file| file.write_all(content));
    saved.with_context(|| format!("cannot write {}", path.display()))?;
    Ok(format!("wrote {}", path.display()))
}
