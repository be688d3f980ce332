#!/bin/sh
# Runs the command of a vpanel_test, with its reports where Bazel looks for them.
exec "$@" --junit "$XML_OUTPUT_FILE" --html "$TEST_UNDECLARED_OUTPUTS_DIR/report.html"
