//! The notes and questions that gather during one import.

use super::source::Source;
use super::{Answers, ImportError, Note, NoteKind, Question};
use crate::scenario::Scenario;
use crate::scenario::number::parse_typed;

/// Records what is ignored, merged and assumed, and puts questions to the user's answers.
pub struct Log<'a> {
    answers: &'a Answers,
    /// The choices that the files make, by key.
    stated: Vec<(&'static str, &'static str)>,
    /// The study whose terms take the place of the defaults, if any does.
    pub study: Option<&'a Scenario>,
    pub notes: Vec<Note>,
    pub questions: Vec<Question>,
}

impl<'a> Log<'a> {
    pub fn new(answers: &'a Answers) -> Self {
        Self { answers, stated: Vec::new(), study: None, notes: Vec::new(), questions: Vec::new() }
    }

    pub fn note(&mut self, kind: NoteKind, text: impl Into<String>) {
        let note = Note { kind, text: text.into() };
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Notes `what` with a list of the things it applies to, unless there are none.
    pub fn list<T: AsRef<str>>(&mut self, kind: NoteKind, what: &str, items: &[T]) {
        if !items.is_empty() {
            self.note(kind, format!("{what}: {}.", some_of(items)));
        }
    }

    /// The user's choice, if one of `choices` has been made.
    pub fn choose(&mut self, key: &str, prompt: String, choices: &[&str]) -> Option<usize> {
        let chosen = self.given(key).and_then(|answer| {
            let exact = choices.iter().position(|choice| *choice == answer);
            exact.or_else(|| choices.iter().position(|choice| choice.to_lowercase() == answer.to_lowercase()))
        });
        self.record(key, prompt, choices, chosen.map(|index| choices[index].to_owned()));
        chosen
    }

    /// The user's choice, or else `default`. An answer that is none of `choices` leaves the question open, which
    /// stops the import at [`Self::settled`].
    pub fn choose_or(&mut self, key: &str, prompt: String, choices: &[&str], default: usize) -> usize {
        let default = self.stated(key, choices).unwrap_or(default);
        let Some(answer) = self.given(key) else {
            self.record(key, prompt, choices, Some(choices[default].to_owned()));
            return default;
        };
        let is_choice = choices.iter().any(|choice| choice.to_lowercase() == answer.to_lowercase());
        let prompt = if is_choice { prompt } else { format!("\"{}\" is not a choice. {prompt}", brief(answer)) };
        self.choose(key, prompt, choices).unwrap_or(default)
    }

    /// As [`Self::choose_or`], but a choice that would change nothing here is put only to a user who has answered it.
    pub fn choose_if(&mut self, matters: bool, key: &str, prompt: &str, choices: &[&str], default: usize) -> usize {
        match matters || self.given(key).is_some() {
            true => self.choose_or(key, prompt.to_owned(), choices, default),
            false => self.stated(key, choices).unwrap_or(default),
        }
    }

    /// Makes `choice` the default under `key`, since the files say so.
    pub fn state(&mut self, key: &'static str, choice: &'static str) {
        self.stated.push((key, choice));
    }

    fn stated(&self, key: &str, choices: &[&str]) -> Option<usize> {
        let (_, stated) = self.stated.iter().find(|(own, _)| *own == key)?;
        choices.iter().position(|choice| choice == stated)
    }

    /// What the user types, with a proposal that "yes" accepts. Only a proposal that `is_sure` stands unanswered.
    pub fn propose(&mut self, key: &str, prompt: String, proposal: Option<&str>, is_sure: bool) -> Option<String> {
        /// A list of choices has no room to type in, so this one turns it into a field.
        const OTHER: &str = "other";
        let given = self.given(key);
        let answer = match given {
            Some(answer) if answer.eq_ignore_ascii_case("yes") => proposal,
            Some(answer) => Some(answer).filter(|answer| !answer.eq_ignore_ascii_case(OTHER)),
            None => proposal.filter(|_| is_sure),
        };
        let offered = proposal.filter(|_| given.is_none() || answer == proposal);
        self.record(
            key,
            prompt,
            &offered.map_or(Vec::new(), |offered| vec![offered, OTHER]),
            answer.map(str::to_owned),
        );
        answer.map(str::to_owned)
    }

    /// The only one of `files`, or the one that the user picks.
    pub fn choose_file<'f>(
        &mut self,
        key: &str,
        prompt: &str,
        files: &[&'f Source],
    ) -> Result<&'f Source, ImportError> {
        if let [only] = files {
            return Ok(only);
        }
        let name_is_unique = |file: &Source| files.iter().filter(|other| other.name() == file.name()).count() == 1;
        let names: Vec<&str> =
            files.iter().map(|file| if name_is_unique(file) { file.name() } else { &file.path }).collect();
        self.choose(key, prompt.to_owned(), &names).map(|index| files[index]).ok_or_else(|| self.unanswered())
    }

    /// What the user typed, or else `assumed`.
    pub fn text(&mut self, key: &str, prompt: String, assumed: Option<&str>) -> Option<String> {
        let answer = self.given(key).or(assumed).map(str::to_owned);
        self.record(key, prompt, &[], answer.clone());
        answer
    }

    /// The positive number that the user typed, or else `assumed`. Anything else typed leaves the question open.
    pub fn number(&mut self, key: &str, prompt: String, assumed: Option<f64>) -> Option<f64> {
        let value = match self.given(key) {
            Some(answer) => parse_typed(answer).ok().filter(|value| *value > 0.0),
            None => assumed,
        };
        self.record(key, prompt, &[], value.map(|value| value.to_string()));
        value
    }

    pub fn given(&self, key: &str) -> Option<&'a str> {
        let found = self.answers.iter().find(|(name, _)| name.to_lowercase() == key.to_lowercase());
        found.map(|(_, answer)| answer.trim()).filter(|answer| !answer.is_empty())
    }

    /// Stops the import if a question is open.
    pub fn settled(&self) -> Result<(), ImportError> {
        match self.questions.iter().all(|question| question.answer.is_some()) {
            true => Ok(()),
            false => Err(self.unanswered()),
        }
    }

    pub fn unanswered(&self) -> ImportError {
        ImportError::Unanswered(self.questions.clone())
    }

    /// Puts a question again, since its answer would not do.
    pub fn reopen(&mut self, key: &str, reason: &str) -> ImportError {
        for question in self.questions.iter_mut().filter(|question| question.key == key) {
            (question.prompt, question.answer) = (format!("{reason} {}", question.prompt), None);
        }
        self.unanswered()
    }

    fn record(&mut self, key: &str, prompt: String, choices: &[&str], answer: Option<String>) {
        if self.questions.iter().all(|question| question.key != key) {
            let choices = choices.iter().map(|&choice| choice.to_owned()).collect();
            self.questions.push(Question { key: key.to_owned(), prompt, choices, answer });
        }
    }
}

/// The first few of `items`, and how many more there are.
pub fn some_of<T: AsRef<str>>(items: &[T]) -> String {
    const SHOWN: usize = 8;
    let shown: Vec<String> = items.iter().take(SHOWN).map(|item| brief(item.as_ref())).collect();
    match items.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// `text`, cut to a length that suits a message.
pub fn brief(text: &str) -> String {
    match text.char_indices().nth(100) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// `value` to twelve significant digits, which drops the noise that unit conversions leave.
pub fn tidy(value: f64) -> f64 {
    format!("{value:.11e}").parse::<f64>().unwrap_or(value) + 0.0
}

/// `value` to three decimals, for a message.
pub fn figure(value: f64) -> f64 {
    (value * 1e3).round() / 1e3 + 0.0
}
