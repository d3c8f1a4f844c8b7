import { describeEngine } from '../conformance/engine-suite.ts';
import { useEmulator } from '../rigs/warehouse-emulators.ts';
import { snowflakeFixture } from './fixture.ts';

describeEngine(snowflakeFixture('Snowflake driver on fakesnow', useEmulator('snowflake')));
