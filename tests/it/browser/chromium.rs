//! Headless Chromium, driven by its DevTools protocol over a pair of pipes.

use std::env;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Chrome is first, because Ubuntu's Chromium is a snap, which cannot see temporary folders.
const NAMES: [&str; 4] = [
    "google-chrome",
    "chromium",
    "chromium-browser",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
];
/// The sandbox cannot start as root, and a container has little shared memory. No name resolves, so
/// the browser reaches no host.
const FLAGS: [&str; 10] = [
    "--headless",
    "--remote-debugging-pipe",
    "--no-sandbox",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--password-store=basic",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
];
const LOG: &str = "stderr";

pub struct Chromium {
    process: Child,
    replies: BufReader<ChildStdout>,
    sent: u64,
    session: Option<Value>,
    events: Vec<Value>,
    home: TempDir,
}

fn program() -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let places = |name| env::split_paths(&path).map(move |folder| folder.join(name));
    NAMES
        .into_iter()
        .flat_map(places)
        .find(|place| place.is_file())
}

impl Chromium {
    /// A browser with one tab. Where there is none, this says that the test was not run.
    pub fn start() -> Option<Self> {
        let Some(program) = program().filter(|_| cfg!(unix)) else {
            let test = std::thread::current();
            let notice = format!(
                "NOT RUN: {} needs Chromium; `sh scripts/setup.sh chromium` installs it",
                test.name().unwrap_or("this test")
            );
            assert!(env::var_os("BOCHNER_NEEDS_BROWSER").is_none(), "{notice}");
            // The harness would hide what `eprintln!` writes.
            let _ = writeln!(io::stderr(), "\n{notice}");
            return None;
        };
        let home = tempfile::tempdir().unwrap();
        // Chromium reads descriptor 3 and writes to 4.
        let mut process = Command::new("sh")
            .args(["-c", r#"exec "$0" "$@" 3<&0 4>&1 </dev/null >/dev/null"#])
            .arg(program)
            .args(FLAGS)
            .arg(format!("--user-data-dir={}", home.path().display()))
            .envs(["XDG_CONFIG_HOME", "XDG_CACHE_HOME"].map(|name| (name, home.path())))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(File::create(home.path().join(LOG)).unwrap())
            .spawn()
            .unwrap();
        let mut browser = Self {
            replies: BufReader::new(process.stdout.take().unwrap()),
            process,
            sent: 0,
            session: None,
            events: Vec::new(),
            home,
        };
        let tab = browser.call("Target.createTarget", json!({"url": "about:blank"}));
        let tab = json!({"targetId": tab["targetId"], "flatten": true});
        browser.session = Some(browser.call("Target.attachToTarget", tab)["sessionId"].take());
        for domain in ["Inspector", "Page", "Network", "Log"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        Some(browser)
    }

    fn receive(&mut self) -> Value {
        let mut message = Vec::new();
        self.replies.read_until(0, &mut message).unwrap();
        let log = || fs::read_to_string(self.home.path().join(LOG)).unwrap();
        assert_eq!(message.pop(), Some(0), "Chromium ended early:\n{}", log());
        let message: Value = serde_json::from_slice(&message).unwrap();
        // A tab that has crashed would never answer.
        assert_ne!(message["method"], "Inspector.targetCrashed", "{}", log());
        message
    }

    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.sent += 1;
        let mut message = json!({"id": self.sent, "method": method, "params": params});
        if let Some(session) = &self.session {
            message["sessionId"] = session.clone();
        }
        // If the pipe is closed, `receive` says why.
        let _ = write!(self.process.stdin.as_ref().unwrap(), "{message}\0");
        loop {
            let mut reply = self.receive();
            if reply["id"] == self.sent {
                assert_eq!(reply["error"], Value::Null, "{method}");
                return reply["result"].take();
            }
            self.events.push(reply);
        }
    }

    /// The value of a JavaScript expression, in which `all(selector)` lists elements.
    #[track_caller]
    pub fn value(&mut self, expression: &str) -> Value {
        let all = "const all = selector => [...document.querySelectorAll(selector)]";
        let script = format!("(() => {{ {all}; return {expression} }})()");
        let mut reply = self.call(
            "Runtime.evaluate",
            json!({"expression": script, "returnByValue": true, "awaitPromise": true}),
        );
        assert_eq!(reply["exceptionDetails"], Value::Null, "{expression}");
        reply["result"]["value"].take()
    }

    pub fn open(&mut self, page: &Path) {
        self.events.clear();
        let url = format!("file://{}", page.display());
        let reply = self.call("Page.navigate", json!({"url": url}));
        assert_eq!(reply["errorText"], Value::Null, "{url}");
        // The empty first tab is complete too, and may still be the one that answers.
        let is_loaded = "location.protocol == 'file:' && document.readyState == 'complete'";
        while self.value(is_loaded) != true {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
    }

    pub fn emulate(&mut self, width: u32, medium: &str, scheme: &str) {
        self.call(
            "Emulation.setDeviceMetricsOverride",
            json!({"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": false}),
        );
        let features = json!([{"name": "prefers-color-scheme", "value": scheme}]);
        let media = json!({"media": medium, "features": features});
        self.call("Emulation.setEmulatedMedia", media);
    }

    /// The parameters of each event of this kind since the page was opened.
    pub fn events(&self, method: &str) -> Vec<&Value> {
        let own = self.events.iter().filter(|event| event["method"] == method);
        own.map(|event| &event["params"]).collect()
    }
}

impl Drop for Chromium {
    /// Chromium ends, with all its processes, when its pipe is closed.
    fn drop(&mut self) {
        drop(self.process.stdin.take());
        let _ = self.process.wait();
    }
}
