//! Ends the command of `proxy -- COMMAND` together with the processes that it started.

use std::io::{self, IsTerminal};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process, kill_process_group, test_kill_process_group};
use tokio::process::{Child, Command};
use tokio::time::{sleep, timeout};

/// How long the processes get to end by themselves before they are killed.
const EXIT_GRACE: Duration = Duration::from_secs(3);
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Has the command start a process group of its own, and says whether it will.
///
/// Only the foreground group may read a terminal, so a command with one as its input stays in
/// gridtap's group. Ctrl-C and a hang-up then reach all of it.
pub fn use_own_group(command: &mut Command) -> bool {
    let may_leave_group = !io::stdin().is_terminal();
    if may_leave_group {
        command.process_group(0);
    }
    may_leave_group
}

/// The processes of a running command.
pub struct Processes {
    group: Option<Pid>,
}

impl Processes {
    pub fn of(child: &Child, has_own_group: bool) -> Self {
        Self {
            group: pid(child).filter(|_| has_own_group),
        }
    }

    /// Asks those that still run to end, and kills them if they do not.
    pub async fn end(&self, child: &mut Child) {
        self.signal(child, Signal::TERM);
        let all_ended = async {
            let _ = child.wait().await;
            while self
                .group
                .is_some_and(|group| test_kill_process_group(group).is_ok())
            {
                sleep(POLL_INTERVAL).await;
            }
        };
        if timeout(EXIT_GRACE, all_ended).await.is_err() {
            self.signal(child, Signal::KILL);
        }
    }

    fn signal(&self, child: &Child, signal: Signal) {
        // An error means that they have ended already.
        let _ = match (self.group, pid(child)) {
            (Some(group), _) => kill_process_group(group, signal),
            (None, Some(process)) => kill_process(process, signal),
            (None, None) => Ok(()),
        };
    }
}

/// `None` once the child has been waited for.
fn pid(child: &Child) -> Option<Pid> {
    Pid::from_raw(child.id()?.cast_signed())
}
