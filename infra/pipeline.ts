import { Names, Tags, Token } from 'aws-cdk-lib';
import type { IBucket } from 'aws-cdk-lib/aws-s3';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { GnssmetError } from '../core/base/errors.ts';
import type { ConfigurationInput } from '../functions/settings/configuration.ts';
import { splitLateValues } from '../functions/settings/late-values.ts';
import { streamsOf } from '../functions/settings/streams.ts';
import {
  bucketOutput,
  CONFIGURATION_BUCKET_OUTPUT,
  CONFIGURATION_KEY_OUTPUT,
  DEPLOYMENT_NAME,
  LATE_VALUES_OUTPUT,
  LONGEST_NAME,
  NAME_OUTPUT,
  NAME_RULE,
  pascalCase,
} from '../functions/topology/stack-outputs.ts';
import {
  BUCKET_NAMES,
  BUCKETS,
  type BucketName,
  deployedNames,
  FUNCTION_NAMES,
  type OptionalName,
  type QueueName,
  triggersOf,
} from '../functions/topology/topology.ts';
import { builtFiles } from './built-files.ts';
import { checkedConfiguration, publishConfiguration } from './deployed-configuration.ts';
import { deploymentOf } from './deployment/deployment.ts';
import { Monitoring } from './monitoring/monitoring.ts';
import { mapNames, Storage } from './storage.ts';
import { OperatorPolicy, OperatorQueuePolicy } from './operator-policy.ts';
import { Providers } from './providers.ts';
import { additionsTo, queueScope, refuseOverflow, stageScope } from './stack-room.ts';
import { type NetworkProps, Stage } from './stage.ts';
import { StageQueue } from './stage-queue.ts';
import { StreamCollector } from './stream-collector.ts';
import { Viewer } from './viewer/viewer.ts';

export const DEPLOYMENT_TAG = 'gnssmet:deployment';

/** Set for the pipeline alone. Without the first its roles outgrow IAM's limits, and without the second S3 needs ACLs. */
const FEATURE_FLAGS = ['@aws-cdk/aws-iam:minimizePolicies', '@aws-cdk/aws-s3:serverAccessLogsUseBucketPolicy'];

export interface PipelineProps extends NetworkProps {
  /** As in the JSON file. A destination's `bucket`, `region`, `account` and `kmsKeyArn` may be tokens. */
  readonly configuration?: ConfigurationInput;
  /** Starts the names of the buckets, alarms and secrets. Default: made from the stack's name and the construct's path. */
  readonly name?: string;
}

/** Those of the live page are there only with `viewer.enabled`, and the other optional ones only with their settings. */
type ByName<Name extends string, Value> = Readonly<
  Record<Exclude<Name, OptionalName>, Value> & Partial<Record<OptionalName, Value>>
>;

/** The whole pipeline, generated from functions/topology/topology.ts. */
export class Pipeline extends Construct {
  readonly name: string;
  readonly buckets: ByName<BucketName, IBucket>;
  /** The queue in front of each function. */
  readonly queues: ByName<QueueName, IQueue>;
  readonly deadLetterQueues: ByName<QueueName, IQueue>;
  /** Every alarm reports here, as it goes off and as it clears. */
  readonly alarmTopic: ITopic;

  constructor(scope: Construct, id: string, props: PipelineProps = {}) {
    super(scope, id);
    for (const flag of FEATURE_FLAGS) this.node.setContext(flag, true);
    if (props.name !== undefined && !DEPLOYMENT_NAME.test(props.name))
      throw new GnssmetError(`the name of ${this.node.path} cannot be "${props.name}". ${NAME_RULE}`);
    this.name = props.name ?? Names.uniqueResourceName(this, { maxLength: LONGEST_NAME, separator: '-' }).toLowerCase();
    Tags.of(this).add(DEPLOYMENT_TAG, this.name);
    const deployment = deploymentOf(this, this.name);
    const configuration = checkedConfiguration(this, props.configuration ?? {});
    const stored = splitLateValues(configuration, (text) => Token.isUnresolved(text));

    const stageNames = deployedNames(FUNCTION_NAMES, configuration);
    const bucketNames = deployedNames(BUCKET_NAMES, configuration);
    const triggers = triggersOf(configuration);
    // Queues come first, because stages send to each other in cycles.
    const stageQueues = mapNames(
      stageNames,
      (name) => new StageQueue(queueScope(this, name, triggers), `${pascalCase(name)}Queue`, name, deployment),
    );
    const queues = mapNames(stageNames, (name) => stageQueues[name].queue);
    const { buckets } = new Storage(this, 'Storage', { deployment, names: bucketNames, queues, triggers });
    const shared = { deployment, configuration, buckets };
    const stages = mapNames(
      stageNames,
      (name) =>
        new Stage(stageScope(this, name), pascalCase(name), { ...shared, name, queues, stored, network: props }),
    );
    const configurationAsset = publishConfiguration(this, stored.json);
    if (configuration.streams.collectors > 0 && streamsOf(configuration).length > 0)
      new StreamCollector(additionsTo(this), 'Stream', {
        ...shared,
        queues,
        stored,
        configurationAsset,
        network: props,
      });
    new OperatorPolicy(this, 'OperatorPolicy', { ...shared, configurationAsset });
    new OperatorQueuePolicy(this, 'OperatorQueuePolicy', stageQueues, deployment);
    new Providers(this, 'Providers', shared);
    refuseOverflow(this, configuration.providers.length);
    this.alarmTopic = new Monitoring(this, 'Monitoring', { ...shared, stages, queues: stageQueues }).topic;
    if (configuration.viewer.enabled)
      new Viewer(this, 'Viewer', {
        ...configuration.viewer,
        deployment,
        bucket: buckets.site,
        page: builtFiles('viewer'),
      });

    deployment.addOutput(NAME_OUTPUT, this.name, 'Starts the names of the buckets, alarms and secrets');
    deployment.addOutput(CONFIGURATION_BUCKET_OUTPUT, configurationAsset.s3BucketName);
    deployment.addOutput(CONFIGURATION_KEY_OUTPUT, configurationAsset.s3ObjectKey);
    if (stored.lateValues) deployment.addOutput(LATE_VALUES_OUTPUT, stored.lateValues);
    for (const name of bucketNames)
      deployment.addOutput(bucketOutput(name), buckets[name].bucketName, BUCKETS[name].purpose);

    this.buckets = buckets;
    this.queues = queues;
    this.deadLetterQueues = mapNames(stageNames, (name) => stageQueues[name].deadLetters);
  }
}
