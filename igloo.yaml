# yaml-language-server: $schema=lib/igloo.schema.json
version: 1
logo: public/favicon.svg
darkLogo: public/favicon.svg
