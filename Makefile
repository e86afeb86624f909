PORT ?= 8000
BIN := .venv/bin

.PHONY: install run test lint bench

install:
	@sh .ci/make-venv

run: install
	@sh .ci/system-packages pango subset
	@$(BIN)/python manage.py demo --if-empty
	@exec $(BIN)/python manage.py serve --port $(PORT)

test: install
	@sh .ci/system-packages pango subset chromium
	$(BIN)/pytest -n 2 --dist worksteal $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run
	$(BIN)/python manage.py translations --check

bench: install
	@bash .ci/bench $(ARGS)
