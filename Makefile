# Every target uses the dev profile, which is optimised, so all share one build of FLINT.

.PHONY: verify test bench lint tools

verify: tools
	cargo run --locked -- verify

test: tools
	cargo test --locked

bench: tools
	cargo bench --locked --profile dev

lint: tools
	cargo fmt --check
	cargo clippy --locked --all-targets -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps --lib

tools:
	@sh scripts/setup.sh
