//! A process for each submission, so that whatever one does to us costs only its own row.
//!
//! The child gets the text of the key on its standard input, and answers with its mark as JSON. It
//! ends when that input closes, so it cannot outlive us, and the tools that it runs end with it.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::class::Submission;
use super::mark::{Grade, Mark, Row};
use crate::error::Result;
use crate::progress::Progress;

const POLL: Duration = Duration::from_millis(50);

pub(crate) struct Isolation<'a> {
    /// The command that marks the submission at a path.
    pub command: &'a (dyn Fn(&Path) -> Command + Sync),
    /// For [`text_from_parent`].
    pub key_text: &'a str,
    pub timeout: Duration,
    pub megabytes: usize,
    pub threads: usize,
}

impl Isolation<'_> {
    /// A row for each submission, in their order.
    pub fn mark_all(&self, submissions: &[Submission]) -> Result<Vec<Row>> {
        let progress = Progress::new("Marking", submissions.len() as u64);
        let (next, (sender, receiver)) = (AtomicUsize::new(0), mpsc::channel());
        let key_line = format!("{}\n", serde_json::Value::from(self.key_text));
        let work = || {
            loop {
                let place = next.fetch_add(1, Ordering::Relaxed);
                let Some(submission) = submissions.get(place) else { break };
                _ = sender.send((place, self.mark(&submission.path, &key_line, &progress)));
                progress.advance(1);
            }
        };
        std::thread::scope(|scope| {
            (0..self.threads.min(submissions.len())).for_each(|_| _ = scope.spawn(work));
        });
        let mut marks: Vec<_> = receiver.try_iter().collect();
        marks.sort_by_key(|it| it.0);
        let row = |(it, (_, mark)): (&Submission, (_, io::Result<Mark>))| {
            Ok(Row { file: it.name(), student: it.student(), mark: mark? })
        };
        submissions.iter().zip(marks).map(row).collect()
    }

    /// An error is none of the submission's doing.
    fn mark(&self, submission: &Path, key_line: &str, progress: &Progress) -> io::Result<Mark> {
        let mut command = (self.command)(submission);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn()?;
        let (mut lifeline, answer) = child.stdin.take().zip(child.stdout.take()).expect("pipes");
        // If it has already ended, its silence tells.
        _ = lifeline.write_all(key_line.as_bytes());
        let (sender, receiver) = mpsc::channel();
        let answer = std::thread::scope(|scope| {
            scope.spawn(move || _ = sender.send(io::read_to_string(answer).unwrap_or_default()));
            let answer = self.wait(&child, &receiver, progress);
            _ = child.kill();
            answer
        });
        let status = child.wait()?;
        let mark = answer.and_then(|text| {
            serde_json::from_str(&text)
                .map_err(|_| format!("graysmith itself failed on it ({status})"))
        });
        Ok(mark.unwrap_or_else(|cause| {
            Grade::Undecided.saying(format!("It has no verdict: {cause}."))
        }))
    }

    /// The child's answer, or the limit that it has reached.
    fn wait(
        &self,
        child: &Child,
        answer: &mpsc::Receiver<String>,
        progress: &Progress,
    ) -> Result<String, String> {
        let (start, Self { timeout, megabytes, .. }) = (Instant::now(), self);
        loop {
            if let Ok(text) = answer.recv_timeout(POLL) {
                return Ok(text);
            }
            if start.elapsed() > *timeout {
                return Err(format!("it takes longer than the time limit of {timeout:?}"));
            }
            if kilobytes_in_use(child.id()) / 1000 > *megabytes {
                return Err(format!("it takes more than the memory limit of {megabytes} MB"));
            }
            progress.advance(0);
        }
    }
}

/// The memory of a process and all its descendants, or 0 on a system with no `/proc`. A limit on
/// address space would not do, since decision diagrams and yowasp reserve far more than they use.
fn kilobytes_in_use(root: u32) -> usize {
    let process = |entry: std::fs::DirEntry| {
        let id: u32 = entry.file_name().to_str()?.parse().ok()?;
        let status = std::fs::read_to_string(entry.path().join("status")).ok()?;
        let field = |name: &str| {
            let value = status.lines().find_map(|line| line.strip_prefix(name))?;
            value.split_whitespace().next()?.parse::<u32>().ok()
        };
        Some((id, field("PPid:")?, field("VmRSS:").unwrap_or(0) as usize))
    };
    let entries = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    let mut others: Vec<(u32, u32, usize)> = entries.filter_map(process).collect();
    let mut pending: Vec<_> = others.extract_if(.., |it| it.0 == root).collect();
    let mut total = 0;
    while let Some((id, _, kilobytes)) = pending.pop() {
        total += kilobytes;
        pending.extend(others.extract_if(.., |it| it.1 == id));
    }
    total
}

/// In the child: the text of the key. From here on, the process ends when its parent does.
pub(crate) fn text_from_parent() -> Result<String> {
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    std::thread::spawn(|| {
        _ = io::copy(&mut io::stdin(), &mut io::sink());
        std::process::exit(1);
    });
    Ok(serde_json::from_str(&line).map_err(io::Error::from)?)
}

pub(crate) fn answer_parent(mark: &Mark, out: &mut dyn Write) -> Result<()> {
    Ok(serde_json::to_writer(out, mark).map_err(io::Error::from)?)
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_crash_a_hang_and_a_greedy_grandchild_each_cost_one_row() {
        let answer = serde_json::to_string(&Grade::Right.saying("Fine.")).unwrap();
        let scripts = [
            "kill -SEGV $$",
            "read key; read never",
            // The inner shell holds 60 MB, until its input closes.
            "exec 3<&0; (x=$(head -c 60000000 <&4 | tr '\\0' x); read a; read b) <&3 >&- 4</dev/zero & wait",
            &format!("printf %s '{answer}'"),
        ];
        let command = |script: &Path| {
            let mut shell = Command::new("sh");
            shell.arg("-c").arg(script);
            shell
        };
        let timeout = Duration::from_secs(4);
        let isolation =
            Isolation { command: &command, key_text: "", timeout, megabytes: 30, threads: 4 };
        let rows = isolation.mark_all(&scripts.map(|it| Submission { path: it.into() })).unwrap();
        for (row, cause) in rows.iter().zip(["itself failed", "time limit", "memory limit", "Fine"])
        {
            assert!(row.mark.message.contains(cause), "{}", row.mark.message);
            assert_eq!(row.mark.verdict == Grade::Right, cause == "Fine");
        }
    }
}
