# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: ips-1.1.0
title: International Patient Summary 1.1.0, server
extends: [imported/ips-1.1.0.yaml, imported/data/ips-1.1.0.yaml]
