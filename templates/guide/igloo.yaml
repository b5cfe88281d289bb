# yaml-language-server: $schema=node_modules/fhir-igloo/lib/igloo.schema.json
# What only Igloo needs to know. Every setting is optional.
version: 1
# url: https://example.github.io/GUIDE_ID
# repository: https://github.com/example/GUIDE_ID
# logo: public/logo.svg
# colors:
#   accent: '#0766a8'
