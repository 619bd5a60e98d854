import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GetObjectCommand, ListObjectsV2Command, PutObjectCommand } from '@aws-sdk/client-s3';
import { Validations } from 'aws-cdk-lib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { batchPaths } from '../../core/processing/delivery/batch-paths.ts';
import { utcMillis, utcToGps } from '../../core/geodesy/time.ts';
import { observationFiles, productFiles, weatherFile } from '../../core/simulation/files.ts';
import { simulate } from '../../core/simulation/simulation.ts';
import { configurationSchema } from '../../functions/settings/configuration.ts';
import { METRIC_UNITS } from '../../functions/runtime/metrics.ts';
import { MAX_DESTINATIONS } from '../../functions/settings/destinations.ts';
import { pascalCase } from '../../functions/topology/stack-outputs.ts';
import {
  BUCKET_NAMES,
  BUCKETS,
  FUNCTION_NAMES,
  FUNCTIONS,
  type FunctionName,
} from '../../functions/topology/topology.ts';
import { createApp } from '../../infra/app.ts';
import { EmulatedDeployment } from './emulated-deployment.ts';
import { describeLimits } from './limits.ts';
import { describeOperations } from './operations.ts';
import { ACCOUNT, type Json, SynthesisedStack } from './synthesised-stack.ts';
import { describeViewer, READERS } from './viewer.ts';

const simulation = simulate({ stations: 5, hours: 3, intervalS: 300, predicted: true });
// The largest deployment that the stack promises to hold, with the providers and destinations that take the most room.
const NAME = 'a-stack-name-of-thirty-letters';
const providers = ['simulated', ...Array.from({ length: 99 }, (_, at) => `provider-${at}`)].map((name) => ({ name }));
const silentStations = Array.from({ length: 4995 }, (_, at) => ({
  provider: providers[1 + (at % 99)].name,
  code: String(at).padStart(4, '0'),
  expected: false,
}));
const otherDestinations = Array.from({ length: MAX_DESTINATIONS - 2 }, (_, at) => ({
  name: `other-${at}`,
  bucket: `other-${at}`.padEnd(63, 'x'),
  prefix: 'incoming/gnss/',
  kmsKeyArn: `arn:aws:kms:ap-southeast-2:111122223333:key/${String(at).padStart(36, '0')}`,
  stations: [`provider-${at}/*`],
}));
const configuration = configurationSchema.parse({
  // The route that takes in every function.
  withoutPreciseClocks: 'own-clocks',
  clusters: { referenceSize: 4 },
  revisionDelaySeconds: 1,
  triageUploads: true,
  packAfterDays: 7,
  providers,
  stations: [...simulation.stations.map(({ code }) => ({ provider: 'simulated', code })), ...silentStations],
  destinations: [
    { name: 'own' },
    { name: 'partner', bucket: 'partner-bucket', region: 'eu-west-1', prefix: 'gnss/', formats: ['bufr'] },
    ...otherDestinations,
  ],
  sources: [{ provider: 'simulated', enabled: false, url: 'ftp://centre@127.0.0.1/in/', secret: 'SOURCE_LOGIN' }],
  monitoring: { emails: ['operator@example.org'] },
  reprocessing: { maxConcurrency: 7 },
  viewer: { enabled: true, access: { users: READERS.map(({ user }) => user) } },
});

// Synthesis takes seconds, so all of these tests share one.
const folder = mkdtempSync(join(tmpdir(), 'gnssmet-stack-'));
const app = createApp(NAME, { configuration }, folder);
let stack: SynthesisedStack;
beforeAll(() => {
  app.synth();
  stack = new SynthesisedStack(folder, `${NAME}.template.json`);
});
afterAll(() => rmSync(folder, { recursive: true }));

const bucketOf = (name: string) => stack.output(`${pascalCase(name)}Bucket`);
const one = (type: string, id: string) => stack.all(type).find((resource) => resource.id.startsWith(id));
const functionOf = (name: FunctionName) => one('Lambda::Function', `${pascalCase(name)}Function`);
const queueOf = (name: FunctionName) => one('SQS::Queue', `${pascalCase(name)}QueueMessages`);
const PLAIN_HTTP_DENIED = expect.objectContaining({
  Effect: 'Deny',
  Condition: { Bool: { 'aws:SecureTransport': 'false' } },
});

describe('the template', () => {
  it('passes cdk-nag and the CDK’s validation, with only the documented rules acknowledged', () => {
    const acknowledged = app.node
      .findAll()
      .flatMap(({ node }) => node.metadata.filter(({ type }) => type === Validations.ACKNOWLEDGED_RULES_METADATA_KEY))
      .flatMap(({ data }) => Object.keys(data));

    expect(app.policyValidationBeta1.map(({ name }) => name)).toContain('AwsSolutions');
    expect(JSON.parse(readFileSync(join(folder, 'validation-report.json'), 'utf8')).pluginReports).toEqual([]);
    expect(acknowledged.length).toBeGreaterThan(0);
    for (const rule of acknowledged)
      expect(rule).toMatch(
        /listBucketSecurityRisk$|AwsSolutions-(L1|SMG4|CFR[1-4]|IAM5\[Resource::.+\/\*(\/grant)?\])$/,
      );
  });

  it('keeps every bucket private, encrypted, behind TLS and retained', () => {
    expect(stack.all('S3::Bucket')).toHaveLength(BUCKET_NAMES.length + 1);
    for (const bucket of stack.all('S3::Bucket')) {
      const policy = stack.all('S3::BucketPolicy').find(({ Bucket }) => Bucket === bucket.BucketName);
      expect(Object.values(bucket.PublicAccessBlockConfiguration)).toEqual([true, true, true, true]);
      expect(JSON.stringify(bucket.BucketEncryption)).toContain('AES256');
      expect(policy.PolicyDocument.Statement).toContainEqual(PLAIN_HTTP_DENIED);
      expect(bucket).toMatchObject({ DeletionPolicy: 'RetainExceptOnCreate', UpdateReplacePolicy: 'Retain' });
    }
  });

  it.each(BUCKET_NAMES)('expires nothing in %s but what the topology says, or a message may still name', (name) => {
    const bucket = one('S3::Bucket', `Storage${pascalCase(name)}`);
    const rules: Json[] = bucket.LifecycleConfiguration.Rules;

    const expiring = rules.filter((rule) => rule.ExpirationInDays);
    expect(expiring.map((rule) => ({ prefix: rule.Prefix ?? '', days: rule.ExpirationInDays }))).toEqual(
      BUCKETS[name].expiry,
    );
    expect(bucket.VersioningConfiguration?.Status === 'Enabled').toBe(BUCKETS[name].versioned);
    expect(rules.some((rule) => rule.NoncurrentVersionExpiration?.NoncurrentDays > 14)).toBe(BUCKETS[name].versioned);
  });

  it('moves only large originals, and only to a class that a plain GET reads', () => {
    const leastOf = (name: string) =>
      one('S3::Bucket', `Storage${pascalCase(name)}`).LifecycleConfiguration.TransitionDefaultMinimumObjectSize;
    const moves = BUCKET_NAMES.flatMap((name) =>
      (one('S3::Bucket', `Storage${pascalCase(name)}`).LifecycleConfiguration.Rules as Json[])
        .filter((rule) => rule.Transitions)
        .map((rule) => [`${name}/${rule.Prefix ?? ''}`, leastOf(name), rule.Transitions]),
    );

    const days = { 'uploads/': 30, 'products/incoming/': 30, 'archive/originals/': 30, 'archive/packs/data/': 1 };
    expect(moves).toEqual(
      Object.entries(days).map(([place, TransitionInDays]) => [
        place,
        'all_storage_classes_128K',
        [{ StorageClass: 'GLACIER_IR', TransitionInDays }],
      ]),
    );
  });

  it('lets only the upload bucket notify triage, by a policy that exists before the bucket', () => {
    const bucket = one('S3::Bucket', 'StorageUploads');
    const policy = one('SQS::QueuePolicy', 'TriageQueueMessages');

    expect(bucket.NotificationConfiguration.QueueConfigurations).toEqual([
      { Event: 's3:ObjectCreated:*', Queue: queueOf('triage').arn },
    ]);
    expect(policy.PolicyDocument.Statement.filter(({ Effect }: Json) => Effect === 'Allow')).toEqual([
      expect.objectContaining({
        Principal: { Service: 's3.amazonaws.com' },
        Condition: { ArnEquals: { 'aws:SourceArn': bucket.arn }, StringEquals: { 'aws:SourceAccount': ACCOUNT } },
      }),
    ]);
    expect(bucket.DependsOn).toContain(policy.id);
    expect(JSON.stringify(stack.raw.Resources[policy.id])).not.toContain(bucket.id);
  });

  it('lets only its schedule notify ingest, once triage takes the uploads', () => {
    const { Statement } = one('SQS::QueuePolicy', 'IngestQueueMessages').PolicyDocument;
    expect(Statement.filter(({ Effect }: Json) => Effect === 'Allow')).toMatchObject([
      { Condition: { ArnEquals: { 'aws:SourceArn': one('Events::Rule', 'IngestSchedule').arn } } },
    ]);
  });

  it.each(FUNCTION_NAMES)('gives %s a queue that outwaits it, and dead letters that outlive the queue', (name) => {
    const [lambda, queue] = [functionOf(name), queueOf(name)];
    const mapping = stack.all('Lambda::EventSourceMapping').find(({ FunctionName }) => FunctionName === lambda.id);
    const deadLetters = stack.all('SQS::Queue').find(({ arn }) => arn === queue.RedrivePolicy.deadLetterTargetArn);

    expect(mapping).toMatchObject({ EventSourceArn: queue.arn, FunctionResponseTypes: ['ReportBatchItemFailures'] });
    expect(queue.VisibilityTimeout).toBeGreaterThanOrEqual(6 * lambda.Timeout + mapping.MaximumBatchingWindowInSeconds);
    expect(deadLetters.MessageRetentionPeriod).toBeGreaterThan(queue.MessageRetentionPeriod);
    expect(stack.output(`${pascalCase(name)}DeadLetterQueue`)).toBe(deadLetters.arn);
    for (const { id, SqsManagedSseEnabled } of [queue, deadLetters]) {
      const policy = stack.all('SQS::QueuePolicy').find(({ Queues }) => Queues[0].endsWith(id));
      expect(SqsManagedSseEnabled).toBe(true);
      expect(policy.PolicyDocument.Statement).toContainEqual(PLAIN_HTTP_DENIED);
    }
  });

  it('has the topology’s functions and no others, on Node 24 and arm64, with JSON logs that expire', () => {
    expect(stack.all('Lambda::Function')).toHaveLength(FUNCTION_NAMES.length);
    for (const name of FUNCTION_NAMES) {
      expect(functionOf(name)).toMatchObject({
        Runtime: 'nodejs24.x',
        Architectures: ['arm64'],
        MemorySize: FUNCTIONS[name].memoryMb,
        Timeout: FUNCTIONS[name].timeoutSeconds,
        LoggingConfig: { LogFormat: 'JSON' },
      });
      expect(one('Logs::LogGroup', functionOf(name).LoggingConfig.LogGroup).RetentionInDays).toBe(30);
    }
  });

  it('switches off loop detection only for the functions that wake each other', () => {
    const looping = FUNCTION_NAMES.filter((name) => functionOf(name).RecursiveLoop === 'Allow');
    expect(looping.toSorted()).toEqual([
      'aggregate',
      'campaign',
      'collect',
      'coordinates',
      'deliver',
      'ingest',
      'network',
      'pack',
      'reprocess',
      'schedule',
      'solve',
      'validate',
    ]);
  });
});

describeLimits(() => stack);
describeViewer(() => stack);

it('adds nothing for the viewer unless it is enabled', () => {
  const plain = createApp('plain', { configuration: configurationSchema.parse({}) }, join(folder, 'plain'));
  const { template } = plain.synth().getStackByName('plain');
  const monitoring = new SynthesisedStack(plain.outdir, 'plain.template.json').nested();
  expect(JSON.stringify(template)).toMatch(/DeliverQueue/);
  expect(JSON.stringify(template)).toMatch(/"s3:ObjectCreated:\*","Queue":\{"Fn::GetAtt":\["IngestQueue/);
  expect(JSON.stringify(template) + monitoring.text).not.toMatch(/site(?! logs)|viewer|cloudfront/i);
  expect(JSON.stringify(template)).not.toMatch(/s3:Delete|Additions/);
});
describeOperations(() => stack, NAME, configuration);

describe('the roles', () => {
  it('hold no policy from outside the stack, no wildcard but the end of a key, and no right to delete an object but pack’s', () => {
    const s3 = /^s3:((GetObject|GetObjectVersion|PutObject) [^*]+\/\*|ListBucket [^*/]+)$/;
    // Secrets Manager ends the ARN of a secret with six characters of its own.
    const other = /^((sqs|logs|kms):[^*]+|secretsmanager:GetSecretValue [^*?]+:secret:SOURCE_LOGIN-\?{6})$/;
    const own = stack.all('IAM::ManagedPolicy').map(({ id }) => id);
    expect(own).toEqual(expect.arrayContaining(stack.all('IAM::Role').flatMap((role) => role.ManagedPolicyArns ?? [])));
    const unusual = FUNCTION_NAMES.flatMap((name) =>
      stack
        .permissionsOf(functionOf(name))
        .flatMap((line) => ((line.startsWith('s3:') ? s3 : other).test(line) ? [] : `${name} ${line}`)),
    );
    expect(unusual).toEqual([
      `pack s3:DeleteObject arn:aws:s3:::${bucketOf('archive')}/originals/*`,
      `pack s3:DeleteObject arn:aws:s3:::${bucketOf('uploads')}/*`,
    ]);
  });

  it('let pack delete only on a condition', () => {
    const deleting = stack
      .all('IAM::Policy')
      .flatMap(({ PolicyDocument }) => PolicyDocument.Statement)
      .filter(({ Action }) => [Action].flat().includes('s3:DeleteObject'));
    expect(deleting).toMatchObject([{ Condition: { Null: { 's3:if-match': 'false' } } }]);
  });

  it('let ingest read the version of an upload that it was told of, and never change an upload', () => {
    const uploads = `arn:aws:s3:::${bucketOf('uploads')}`;
    expect(stack.permissionsOf(functionOf('ingest')).filter((permission) => permission.includes(uploads))).toEqual([
      `s3:GetObject ${uploads}/*`,
      `s3:GetObjectVersion ${uploads}/*`,
      `s3:ListBucket ${uploads}`,
    ]);
  });

  it('let only deliver reach a partner, and only under its prefix', () => {
    const reaching = FUNCTION_NAMES.flatMap((name) =>
      stack.permissionsOf(functionOf(name)).flatMap((line) => (line.includes('partner') ? `${name} ${line}` : [])),
    );
    expect(reaching).toEqual([
      'deliver s3:GetObject arn:aws:s3:::partner-bucket/gnss/*',
      'deliver s3:PutObject arn:aws:s3:::partner-bucket/gnss/*',
    ]);
  });
});

describe('the bundled functions', () => {
  it('turn uploads into delivered delays, within their roles', async ({ onTestFinished }) => {
    const deployment = new EmulatedDeployment(stack);
    onTestFinished(() => deployment.stop());
    await deployment.start(['partner-bucket']);
    const { s3 } = deployment;
    const upload = (bucket: string, folder: string, { path, bytes }: { path: string; bytes: Uint8Array }) =>
      s3.send(new PutObjectCommand({ Bucket: bucketOf(bucket), Key: `${folder}/${path}`, Body: bytes }));
    const keysOf = async (Bucket: string, Prefix = '') =>
      (await s3.send(new ListObjectsV2Command({ Bucket, Prefix }))).Contents?.map(({ Key }) => Key as string) ?? [];

    const products = productFiles(simulation);
    for (const file of products) await upload('products', 'incoming', file);
    await deployment.runUntil(async () => (await keysOf(bucketOf('products'), 'receipts/')).length === products.length);
    await upload('uploads', 'simulated', { path: 'notes.txt', bytes: Buffer.from('not RINEX') });
    await upload('uploads', 'simulated', weatherFile(simulation, simulation.stations[0]));
    await deployment.runUntil(async () => (await keysOf(bucketOf('archive'), 'weather/collated/')).length > 0);
    for (const station of simulation.stations) {
      for (const file of observationFiles(simulation, station)) await upload('uploads', 'simulated', file);
    }
    const lastHour = utcMillis(simulation.settings.start + 2 * 3_600_000);
    const paths = batchPaths(lastHour, 60, configuration.producer);
    await deployment.runUntil(async () => (await keysOf(bucketOf('downstream'))).includes(paths.cost716));

    const file = await s3.send(new GetObjectCommand({ Bucket: bucketOf('downstream'), Key: paths.cost716 }));
    const onTheHour = [
      ...((await file.Body?.transformToString()) ?? '').matchAll(/^ +8 +0 +0 +[0-9A-F]{8} +([\d.]+)/gm),
    ];
    const stations = simulation.stations.toSorted((a, b) => a.code.localeCompare(b.code));
    expect(onTheHour).toHaveLength(stations.length);
    for (const [index, [, ztdMm]] of onTheHour.entries()) {
      expect(Math.abs(Number(ztdMm) - 1000 * simulation.truth(stations[index], utcToGps(lastHour)).ztdM)).toBeLessThan(
        10,
      );
    }
    expect(await keysOf('partner-bucket')).toContain(`gnss/${paths.bufr}`);
    expect(await keysOf('partner-bucket', 'gnss/cost716/')).toEqual([]);
    expect(await keysOf(bucketOf('archive'), 'quarantine/')).not.toEqual([]);

    await deployment.runUntil(async () => (await keysOf(bucketOf('site'))).includes('data/index.json'));

    await deployment.fire(one('Events::Rule', 'WatchSchedule'));
    await deployment.runUntil(async () => deployment.logLines.some((line) => line.includes('StationsWithoutProducts')));
    const emitted = deployment.logLines.map((line) => JSON.parse(line)).filter((line) => '_aws' in line);
    const alarms = stack.nested().all('CloudWatch::Alarm');
    // The simulated batches are long past, so the present one has no latency. Nothing is fetched.
    const awaited = alarms.filter(
      ({ MetricName }) => MetricName in METRIC_UNITS && !/Latency|^Products|^Sources/.test(MetricName),
    );
    expect(awaited).toHaveLength(4);
    for (const { Namespace, MetricName, Dimensions } of awaited) {
      const line = emitted.find((each) => MetricName in each);
      expect(line?.['_aws'].CloudWatchMetrics, MetricName).toMatchObject([{ Namespace, Dimensions: [['service']] }]);
      expect(Dimensions).toEqual([{ Name: 'service', Value: line.service }]);
    }
    const onTheRoute = [
      'intake',
      'triage',
      'collate',
      'schedule',
      'network',
      'solve',
      'aggregate',
      'deliver',
      'watch',
    ] as const;
    expect([...deployment.senders]).toEqual(expect.arrayContaining(onTheRoute.map((name) => functionOf(name).id)));
    expect(deployment.refusals).toEqual([]);
    expect(deployment.logLines.map((line) => JSON.parse(line).level)).not.toContain('ERROR');
  });
});
