import { describeEngine } from '../conformance/engine-suite.ts';
import { postgres } from '../conformance/real-engines.ts';
import { useGoogleSql } from '../rigs/bigquery/evaluated-warehouse.ts';
import { bigQueryFixture } from './fixture.ts';

const locate = useGoogleSql();
const fixture = { ...bigQueryFixture("BigQuery's SQL on GoogleSQL", locate), gaps: {} };

describeEngine(fixture, postgres);
