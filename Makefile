# Every target uses the dev profile, which is optimised, so all share one build of FLINT.

.PHONY: verify test soak bench lint tools

verify: tools
	cargo run --locked -- verify

test: tools
	cargo test --locked

soak: tools
	BOCHNER_TRIALS=1000000 cargo test --locked --lib hunt_tests -- --test-threads 1 --nocapture

bench: tools
	cargo bench --locked --profile dev

lint: tools
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps --lib

tools:
	@sh scripts/setup.sh
