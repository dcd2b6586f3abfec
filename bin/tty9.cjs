#!/usr/bin/env node
require("../dist/lib/main.cjs");
