//! Runs numbered trials, each of which depends on its seed alone.

use std::cell::RefCell;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

pub(super) const MILLION: u64 = 1_000_000;
const SHOWN_FAILURES: usize = 25;
/// No trial needs a hundredth of this.
const HANG: Duration = Duration::from_secs(300);
const STACK_BYTES: usize = 64 << 20;

pub(super) enum Finding {
    /// The code gave an answer that could have been wrong, and it was right.
    Right,
    /// The code gave no answer, or nothing is known to hold it against.
    Abstained,
    Wrong(String),
}

impl Finding {
    pub(super) fn right_if(is_right: bool, fault: impl FnOnce() -> String) -> Self {
        match is_right {
            true => Self::Right,
            false => Self::Wrong(fault()),
        }
    }
}

/// The trial that a thread is at.
struct Current {
    seed: u64,
    input: String,
    since: Instant,
}

/// The random choices of one trial, and the record of its input.
pub(super) struct Trial<'a> {
    random: RefCell<ChaCha8Rng>,
    current: &'a Mutex<Option<Current>>,
}

impl Trial<'_> {
    pub(super) fn below(&self, count: usize) -> usize {
        self.random.borrow_mut().random_range(0..count)
    }

    pub(super) fn one_in(&self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub(super) fn pick<'t, T>(&self, items: &'t [T]) -> &'t T {
        &items[self.below(items.len())]
    }

    pub(super) fn text<'t>(&self, texts: &[&'t str]) -> &'t str {
        texts[self.below(texts.len())]
    }

    /// Records input before it is used, so that a panic or a hang can show it.
    pub(super) fn note(&self, input: impl AsRef<str>) {
        if let Some(current) = self.current.lock().unwrap().as_mut() {
            current.input.extend(["\n  ", input.as_ref()]);
        }
    }
}

pub(super) struct Hunt {
    pub(super) name: &'static str,
    pub(super) quick: u64,
    pub(super) share: u64,
    pub(super) trial: fn(&Trial) -> Finding,
}

fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(
        text.parse()
            .unwrap_or_else(|_| panic!("{name} is no count")),
    )
}

impl Hunt {
    pub(super) fn run(&self) {
        let first = setting("BOCHNER_SEED").unwrap_or(0);
        let count = setting("BOCHNER_TRIALS")
            .map_or(self.quick, |all| (all * self.share).div_ceil(MILLION));
        let (next, decisive) = (AtomicU64::new(first), AtomicU64::new(0));
        let (failures, start) = (Mutex::new(Vec::new()), Instant::now());
        self.on_each_core(|current| {
            let seeds = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
            for seed in seeds.take_while(|seed| *seed < first + count) {
                match self.attempt(seed, current) {
                    Finding::Right => drop(decisive.fetch_add(1, Relaxed)),
                    Finding::Abstained => {}
                    Finding::Wrong(account) => failures.lock().unwrap().push((seed, account)),
                }
            }
        });
        let (decisive, mut failures) = (decisive.into_inner(), failures.into_inner().unwrap());
        let (name, wrong, time) = (self.name, failures.len(), start.elapsed());
        println!("{name}: {count} trials, {decisive} decisive, {wrong} wrong, {time:.1?}");
        failures.sort();
        for (_, account) in failures.iter().take(SHOWN_FAILURES) {
            println!("{account}");
        }
        assert_eq!(wrong, 0, "wrong answers");
        assert!(
            count < self.quick || decisive * 20 >= count,
            "nearly every trial abstained"
        );
    }

    fn attempt(&self, seed: u64, current: &Mutex<Option<Current>>) -> Finding {
        let (input, since) = (String::new(), Instant::now());
        *current.lock().unwrap() = Some(Current { seed, input, since });
        let random = RefCell::new(ChaCha8Rng::seed_from_u64(seed));
        let trial = Trial { random, current };
        let finding = catch_unwind(AssertUnwindSafe(|| (self.trial)(&trial)));
        let done = current.lock().unwrap().take().unwrap();
        match finding {
            Ok(Finding::Wrong(fault)) => Finding::Wrong(self.account(&done, &fault)),
            Err(_) => Finding::Wrong(self.account(&done, "it panicked")),
            Ok(other) => other,
        }
    }

    fn account(&self, Current { seed, input, .. }: &Current, fault: &str) -> String {
        let name = self.name;
        format!("{name}, seed {seed}: {fault}{input}")
    }

    /// A thread cannot be stopped, so a trial that hangs ends the process.
    fn on_each_core(&self, work: impl Fn(&Mutex<Option<Current>>) + Sync) {
        let cores = thread::available_parallelism().map_or(1, usize::from);
        let places: Vec<_> = (0..cores).map(|_| Mutex::new(None)).collect();
        thread::scope(|scope| {
            let spawn = |place| {
                let (builder, work) = (thread::Builder::new().stack_size(STACK_BYTES), &work);
                builder.spawn_scoped(scope, move || work(place)).unwrap()
            };
            let workers: Vec<_> = places.iter().map(spawn).collect();
            while !workers.iter().all(|worker| worker.is_finished()) {
                thread::sleep(Duration::from_millis(20));
                for place in &places {
                    let place = place.lock().unwrap();
                    if let Some(late) = place.as_ref().filter(|own| own.since.elapsed() > HANG) {
                        // The test harness would keep what `eprintln!` writes.
                        let account = self.account(late, "it hangs");
                        writeln!(std::io::stderr(), "{account}").unwrap();
                        std::process::exit(1);
                    }
                }
            }
        });
    }
}
