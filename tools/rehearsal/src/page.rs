//! The commands of `docs/deploying.md`, by the heading that they stand under.

use anyhow::{ensure, Context, Result};

pub struct Page {
    sections: Vec<Section>,
}

struct Section {
    heading: String,
    script: String,
    was_followed: bool,
}

impl Page {
    /// Keeps each heading that has `sh` blocks, with those blocks joined.
    pub fn parse(text: &str) -> Self {
        let mut sections: Vec<Section> = Vec::new();
        let mut fence = None;
        for line in text.lines() {
            match (fence, line.trim_start().strip_prefix("```")) {
                (None, Some(language)) => fence = Some(language),
                (Some(_), Some(_)) => fence = None,
                (Some("sh"), None) => {
                    if let Some(section) = sections.last_mut() {
                        section.script.extend([line, "\n"]);
                    }
                }
                (None, None) if line.starts_with('#') => sections.push(Section {
                    heading: line.trim_start_matches('#').trim().to_owned(),
                    script: String::new(),
                    was_followed: false,
                }),
                _ => {}
            }
        }
        sections.retain(|section| !section.script.is_empty());
        Self { sections }
    }

    /// The commands under a heading, which then count as followed.
    pub fn take(&mut self, heading: &str) -> Result<&str> {
        let section = self.sections.iter_mut().find(|it| it.heading == heading);
        let section = section
            .with_context(|| format!("the page has no commands under the heading {heading:?}"))?;
        section.was_followed = true;
        Ok(&section.script)
    }

    pub fn require_all_followed(&self) -> Result<()> {
        let left = self.sections.iter().filter(|it| !it.was_followed);
        let left: Vec<_> = left.map(|it| &it.heading).collect();
        ensure!(
            left.is_empty(),
            "the rehearsal has no step for the page's commands under {left:?}"
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "# Title\n\n## One\n```sh\n# a comment\na\n```\nProse\n\
                        ```text\nb\n```\n```sh\nc\n```\n## Prose alone\n### Two\n```sh\nd\n```\n";

    #[test]
    fn a_section_is_its_shell_blocks_in_order() {
        let mut page = Page::parse(TEXT);
        assert_eq!(page.take("One").unwrap(), "# a comment\na\nc\n");
        assert!(page.take("Prose alone").is_err());
    }

    #[test]
    fn commands_that_were_not_followed_are_named() {
        let mut page = Page::parse(TEXT);
        page.take("One").unwrap();
        let error = page.require_all_followed().unwrap_err().to_string();
        assert!(error.ends_with(r#"["Two"]"#), "{error}");
        page.take("Two").unwrap();
        page.require_all_followed().unwrap();
    }
}
