/** A "stack" on loopback: a server of ours for S3 and SQS, with a route that answers for CloudFormation. */
import { expect, onTestFinished, test, vi } from 'vitest';
import { localBucketName } from '../../../cli/remote/local-names.ts';
import type { Route } from '../../../cli/http/routes.ts';
import { elements, xmlReply } from '../../../cli/local/server/s3-protocol.ts';
import { connect, withConnection } from '../../../cli/remote/connection.ts';
import { readStatus } from '../../../cli/status/status.ts';
import * as names from '../../../functions/topology/stack-outputs.ts';
import { BUCKET_NAMES, deployedNames, FUNCTION_NAMES } from '../../../functions/topology/topology.ts';
import { runningServer } from '../local/server/running-server.ts';

async function deployed() {
  const outputs: Record<string, string> = {
    [names.CONFIGURATION_BUCKET_OUTPUT]: localBucketName('state'),
    [names.CONFIGURATION_KEY_OUTPUT]: 'deployed.json',
  };
  const cloudFormation: Route = ({ body }) => {
    const form = new URLSearchParams(body.toString());
    if (form.get('Action') !== 'DescribeStacks') return undefined;
    if (form.get('StackName') !== 'centre') {
      const error = elements({ Code: 'ValidationError', Message: 'Stack does not exist' });
      return { ...xmlReply('ErrorResponse', `<Error>${error}</Error>`), status: 400 };
    }
    const members = Object.entries(outputs).map(
      ([OutputKey, OutputValue]) => `<member>${elements({ OutputKey, OutputValue })}</member>`,
    );
    const stacks = `<Stacks><member><Outputs>${members.join('')}</Outputs></member></Stacks>`;
    return xmlReply('DescribeStacksResponse', `<DescribeStacksResult>${stacks}</DescribeStacksResult>`);
  };
  const { server, connection, services } = await runningServer({ batchMinutes: 15 }, { routes: [cloudFormation] });
  for (const bucket of BUCKET_NAMES.filter((name) => name !== 'site'))
    outputs[names.bucketOutput(bucket)] = connection.bucketName(bucket);
  for (const queue of deployedNames(FUNCTION_NAMES, services.configuration)) {
    outputs[names.queueUrlOutput(queue)] = connection.queueUrl(queue);
    outputs[names.deadLetterUrlOutput(queue)] = connection.deadLetterUrl(queue);
  }
  await services.bucket('state').put('deployed.json', Buffer.from(JSON.stringify(services.configuration)));

  onTestFinished(() => void vi.unstubAllEnvs());
  for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) vi.stubEnv(name, undefined);
  const environment = {
    AWS_ENDPOINT_URL: server.endpoint,
    AWS_IGNORE_CONFIGURED_ENDPOINT_URLS: 'false',
    AWS_REGION: 'eu-west-1',
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
  return outputs;
}

test('a stack is found by its outputs, with its own configuration', async () => {
  await deployed();
  const { batches, queues } = await withConnection({ stack: 'centre' }, (connection) => readStatus(connection, 1));
  expect(batches[0].batch).toMatch(/-15$/);
  expect(queues).toHaveLength(15);
});

test('a wrong name, a refused request and a foreign stack are each explained', async () => {
  const outputs = await deployed();
  await expect(connect({ stack: 'other' })).rejects.toThrow('cannot find the stack other: Stack does not exist');
  outputs[names.bucketOutput('archive')] = 'deleted';
  const reading = withConnection({ stack: 'centre' }, ({ services }) => services.bucket('archive').get('k'));
  await expect(reading).rejects.toMatchObject({ name: 'GnssmetError', message: expect.stringContaining('no bucket') });
  outputs[names.CONFIGURATION_KEY_OUTPUT] = '';
  await expect(connect({ stack: 'centre' })).rejects.toThrow('has no output ConfigurationKey');
});

test('a pipeline is found in a user’s stack, and by its id where there are two', async () => {
  const outputs = await deployed();
  const own = { ...outputs };
  const addPipeline = (id: string) => {
    for (const [name, value] of Object.entries({ ...own, [names.NAME_OUTPUT]: id })) outputs[id + name] = value;
  };
  const found = (stack: string) =>
    withConnection({ stack }, async (connection) => connection.outputs[names.NAME_OUTPUT]);
  for (const name of Object.keys(own)) delete outputs[name];
  outputs.UsersOwnConfigurationKey = 'unrelated';

  addPipeline('Gnss');
  expect(await found('centre')).toBe('Gnss');
  addPipeline('GnssTrial');
  expect([await found('centre/Gnss'), await found('centre/Gnss-Trial')]).toEqual(['Gnss', 'GnssTrial']);
  for (const stack of ['centre', 'centre/Other'])
    await expect(found(stack)).rejects.toThrow('--stack centre/Gnss or --stack centre/GnssTrial');
});
