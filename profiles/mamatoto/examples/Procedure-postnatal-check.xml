<?xml version="1.0" encoding="UTF-8"?>
<Procedure xmlns="http://hl7.org/fhir">
  <id value="postnatal-check"/>
  <meta>
    <profile value="http://example.org/StructureDefinition/ProcedureProfile"/>
  </meta>
  <text>
    <status value="generated"/>
    <div xmlns="http://www.w3.org/1999/xhtml"><p>Postnatal check of Amina Mfano, 30 October 2024.</p></div>
  </text>
  <identifier>
    <system value="https://clinic.example/procedures"/>
    <value value="PRC-0003"/>
  </identifier>
  <status value="completed"/>
  <code>
    <coding>
      <system value="http://snomed.info/sct"/>
      <code value="133906008"/>
      <display value="Postpartum care"/>
    </coding>
  </code>
  <subject>
    <reference value="Patient/amina-mfano"/>
    <display value="Amina Mfano"/>
  </subject>
  <performedDateTime value="2024-10-30T10:00:00+03:00"/>
</Procedure>
