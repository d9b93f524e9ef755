import { CapabilityTool, Client } from 'fhir-kit-client';

const statement = await new Client({ baseUrl: process.argv[2] }).capabilityStatement();
process.exitCode = new CapabilityTool(statement).resourceCan('Patient', 'read') ? 0 : 2;
