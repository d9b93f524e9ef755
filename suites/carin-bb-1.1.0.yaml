# What the guide's prose adds to its statement. Kept by hand; imported/ holds the statement's own requirements.
name: carin-bb-1.1.0
title: CARIN Blue Button 1.1.0, server
extends: imported/carin-bb-1.1.0.yaml
requirements:
  - shall:
      - searchInclude@Coverage(Coverage:payor)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:patient)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:provider)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:care-team)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:coverage)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:insurer)
      - searchInclude@ExplanationOfBenefit(ExplanationOfBenefit:*)
    link: http://hl7.org/fhir/us/carin-bb/STU1.1/CapabilityStatement-c4bb.html
