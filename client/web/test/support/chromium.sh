#!/bin/sh
# Runs $CHROMIUM without the address bar's pop-ups. They are web pages that every
# new window loads, at about the cost of a whole test. Only one --disable-features
# counts, so they are added to Playwright's, which keeps the browser off the network.
for arg; do
  shift
  case $arg in --disable-features=*) arg=$arg,WebUIOmniboxPopup,WebUIOmniboxAimPopup ;; esac
  set -- "$@" "$arg"
done
exec "$CHROMIUM" "$@"
