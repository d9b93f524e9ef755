# Made by scripts/derive-core-tables.ts. Do not edit.

formatVersion: 1
name: fhir-operations
title: Survey of every R4 operation
source:
  url: http://hl7.org/fhir/R4/operationslist.html
  version: 4.0.1
  publisher: HL7 International
requirements:
  - may:
      anyOf: [operation(apply), operation(http://hl7.org/fhir/OperationDefinition/ActivityDefinition-apply)]
    for: ActivityDefinition
    id: operation@ActivityDefinition(apply)
  - may:
      anyOf:
        - operation(data-requirements)
        - operation(http://hl7.org/fhir/OperationDefinition/ActivityDefinition-data-requirements)
    for: ActivityDefinition
    id: operation@ActivityDefinition(data-requirements)
  - may:
      anyOf:
        - operation(conforms)
        - operation(http://hl7.org/fhir/OperationDefinition/CapabilityStatement-conforms)
    for: CapabilityStatement
    id: operation@CapabilityStatement(conforms)
  - may:
      anyOf:
        - operation(implements)
        - operation(http://hl7.org/fhir/OperationDefinition/CapabilityStatement-implements)
    for: CapabilityStatement
    id: operation@CapabilityStatement(implements)
  - may:
      anyOf: [operation(subset), operation(http://hl7.org/fhir/OperationDefinition/CapabilityStatement-subset)]
    for: CapabilityStatement
    id: operation@CapabilityStatement(subset)
  - may:
      anyOf:
        - operation(versions)
        - operation(http://hl7.org/fhir/OperationDefinition/CapabilityStatement-versions)
    for: rest
    id: operation@rest(versions)
  - may:
      anyOf: [operation(apply), operation(http://hl7.org/fhir/OperationDefinition/ChargeItemDefinition-apply)]
    for: ChargeItemDefinition
    id: operation@ChargeItemDefinition(apply)
  - may:
      anyOf: [operation(submit), operation(http://hl7.org/fhir/OperationDefinition/Claim-submit)]
    for: Claim
    id: operation@Claim(submit)
  - may:
      anyOf:
        - operation(find-matches)
        - operation(http://hl7.org/fhir/OperationDefinition/CodeSystem-find-matches)
    for: CodeSystem
    id: operation@CodeSystem(find-matches)
  - may:
      anyOf: [operation(lookup), operation(http://hl7.org/fhir/OperationDefinition/CodeSystem-lookup)]
    for: CodeSystem
    id: operation@CodeSystem(lookup)
  - may:
      anyOf: [operation(subsumes), operation(http://hl7.org/fhir/OperationDefinition/CodeSystem-subsumes)]
    for: CodeSystem
    id: operation@CodeSystem(subsumes)
  - may:
      anyOf:
        - operation(validate-code)
        - operation(http://hl7.org/fhir/OperationDefinition/CodeSystem-validate-code)
    for: CodeSystem
    id: operation@CodeSystem(validate-code)
  - may:
      anyOf: [operation(document), operation(http://hl7.org/fhir/OperationDefinition/Composition-document)]
    for: Composition
    id: operation@Composition(document)
  - may:
      anyOf: [operation(closure), operation(http://hl7.org/fhir/OperationDefinition/ConceptMap-closure)]
    for: rest
    id: operation@rest(closure)
  - may:
      anyOf: [operation(translate), operation(http://hl7.org/fhir/OperationDefinition/ConceptMap-translate)]
    for: ConceptMap
    id: operation@ConceptMap(translate)
  - may:
      anyOf:
        - operation(submit)
        - operation(http://hl7.org/fhir/OperationDefinition/CoverageEligibilityRequest-submit)
    for: CoverageEligibilityRequest
    id: operation@CoverageEligibilityRequest(submit)
  - may:
      anyOf: [operation(everything), operation(http://hl7.org/fhir/OperationDefinition/Encounter-everything)]
    for: Encounter
    id: operation@Encounter(everything)
  - may:
      anyOf: [operation(everything), operation(http://hl7.org/fhir/OperationDefinition/Group-everything)]
    for: Group
    id: operation@Group(everything)
  - may:
      anyOf:
        - operation(data-requirements)
        - operation(http://hl7.org/fhir/OperationDefinition/Library-data-requirements)
    for: rest
    id: operation@rest(data-requirements)
  - may:
      anyOf:
        - operation(data-requirements)
        - operation(http://hl7.org/fhir/OperationDefinition/Library-data-requirements)
    for: Library
    id: operation@Library(data-requirements)
  - may:
      anyOf: [operation(find), operation(http://hl7.org/fhir/OperationDefinition/List-find)]
    for: List
    id: operation@List(find)
  - may:
      anyOf: [operation(care-gaps), operation(http://hl7.org/fhir/OperationDefinition/Measure-care-gaps)]
    for: Measure
    id: operation@Measure(care-gaps)
  - may:
      anyOf: [operation(collect-data), operation(http://hl7.org/fhir/OperationDefinition/Measure-collect-data)]
    for: Measure
    id: operation@Measure(collect-data)
  - may:
      anyOf:
        - operation(data-requirements)
        - operation(http://hl7.org/fhir/OperationDefinition/Measure-data-requirements)
    for: Measure
    id: operation@Measure(data-requirements)
  - may:
      anyOf:
        - operation(evaluate-measure)
        - operation(http://hl7.org/fhir/OperationDefinition/Measure-evaluate-measure)
    for: Measure
    id: operation@Measure(evaluate-measure)
  - may:
      anyOf: [operation(submit-data), operation(http://hl7.org/fhir/OperationDefinition/Measure-submit-data)]
    for: Measure
    id: operation@Measure(submit-data)
  - may:
      anyOf:
        - operation(everything)
        - operation(http://hl7.org/fhir/OperationDefinition/MedicinalProduct-everything)
    for: MedicinalProduct
    id: operation@MedicinalProduct(everything)
  - may:
      anyOf:
        - operation(process-message)
        - operation(http://hl7.org/fhir/OperationDefinition/MessageHeader-process-message)
    for: rest
    id: operation@rest(process-message)
  - may:
      anyOf:
        - operation(preferred-id)
        - operation(http://hl7.org/fhir/OperationDefinition/NamingSystem-preferred-id)
    for: NamingSystem
    id: operation@NamingSystem(preferred-id)
  - may:
      anyOf: [operation(lastn), operation(http://hl7.org/fhir/OperationDefinition/Observation-lastn)]
    for: Observation
    id: operation@Observation(lastn)
  - may:
      anyOf: [operation(stats), operation(http://hl7.org/fhir/OperationDefinition/Observation-stats)]
    for: Observation
    id: operation@Observation(stats)
  - may:
      anyOf: [operation(everything), operation(http://hl7.org/fhir/OperationDefinition/Patient-everything)]
    for: Patient
    id: operation@Patient(everything)
  - may:
      anyOf: [operation(match), operation(http://hl7.org/fhir/OperationDefinition/Patient-match)]
    for: Patient
    id: operation@Patient(match)
  - may:
      anyOf: [operation(apply), operation(http://hl7.org/fhir/OperationDefinition/PlanDefinition-apply)]
    for: PlanDefinition
    id: operation@PlanDefinition(apply)
  - may:
      anyOf:
        - operation(data-requirements)
        - operation(http://hl7.org/fhir/OperationDefinition/PlanDefinition-data-requirements)
    for: PlanDefinition
    id: operation@PlanDefinition(data-requirements)
  - may:
      anyOf: [operation(convert), operation(http://hl7.org/fhir/OperationDefinition/Resource-convert)]
    for: rest
    id: operation@rest(convert)
  - may:
      anyOf: [operation(graph), operation(http://hl7.org/fhir/OperationDefinition/Resource-graph)]
    for: "*"
    id: operation@*(graph)
  - may:
      anyOf: [operation(graphql), operation(http://hl7.org/fhir/OperationDefinition/Resource-graphql)]
    for: rest
    id: operation@rest(graphql)
  - may:
      anyOf: [operation(graphql), operation(http://hl7.org/fhir/OperationDefinition/Resource-graphql)]
    for: "*"
    id: operation@*(graphql)
  - may:
      anyOf: [operation(meta-add), operation(http://hl7.org/fhir/OperationDefinition/Resource-meta-add)]
    for: "*"
    id: operation@*(meta-add)
  - may:
      anyOf: [operation(meta-delete), operation(http://hl7.org/fhir/OperationDefinition/Resource-meta-delete)]
    for: "*"
    id: operation@*(meta-delete)
  - may:
      anyOf: [operation(meta), operation(http://hl7.org/fhir/OperationDefinition/Resource-meta)]
    for: rest
    id: operation@rest(meta)
  - may:
      anyOf: [operation(meta), operation(http://hl7.org/fhir/OperationDefinition/Resource-meta)]
    for: "*"
    id: operation@*(meta)
  - may:
      anyOf: [operation(validate), operation(http://hl7.org/fhir/OperationDefinition/Resource-validate)]
    for: "*"
    id: operation@*(validate)
  - may:
      anyOf:
        - operation(questionnaire)
        - operation(http://hl7.org/fhir/OperationDefinition/StructureDefinition-questionnaire)
    for: StructureDefinition
    id: operation@StructureDefinition(questionnaire)
  - may:
      anyOf:
        - operation(snapshot)
        - operation(http://hl7.org/fhir/OperationDefinition/StructureDefinition-snapshot)
    for: StructureDefinition
    id: operation@StructureDefinition(snapshot)
  - may:
      anyOf: [operation(transform), operation(http://hl7.org/fhir/OperationDefinition/StructureMap-transform)]
    for: StructureMap
    id: operation@StructureMap(transform)
  - may:
      anyOf: [operation(expand), operation(http://hl7.org/fhir/OperationDefinition/ValueSet-expand)]
    for: ValueSet
    id: operation@ValueSet(expand)
  - may:
      anyOf:
        - operation(validate-code)
        - operation(http://hl7.org/fhir/OperationDefinition/ValueSet-validate-code)
    for: ValueSet
    id: operation@ValueSet(validate-code)
