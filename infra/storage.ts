import { Aws, Duration, Fn, RemovalPolicy } from 'aws-cdk-lib';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import {
  BlockPublicAccess,
  Bucket,
  BucketEncryption,
  type BucketProps,
  type CfnBucket,
  type LifecycleRule,
  ObjectOwnership,
  StorageClass,
  TransitionDefaultMinimumObjectSize,
} from 'aws-cdk-lib/aws-s3';
import type { Queue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { pascalCase } from '../functions/topology/stack-outputs.ts';
import {
  BUCKETS,
  type BucketName,
  COLD_STORAGE,
  type QueueName,
  REPLACED_VERSION_DAYS,
  type Trigger,
} from '../functions/topology/topology.ts';
import { PAGE_INPUT_PREFIX } from '../functions/names/image-inputs.ts';
import type { Deployment } from './deployment/deployment.ts';

const SECURED: BucketProps = {
  encryption: BucketEncryption.S3_MANAGED,
  enforceSSL: true,
  minimumTLSVersion: 1.2,
  blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
  objectOwnership: ObjectOwnership.BUCKET_OWNER_ENFORCED,
  // Only the rollback of a first deployment deletes a bucket.
  removalPolicy: RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE,
};

const REPLACED_VERSION_LIFE = Duration.days(REPLACED_VERSION_DAYS);
const ACCESS_LOG_LIFE = Duration.days(90);

interface StorageProps {
  readonly deployment: Deployment;
  readonly names: readonly BucketName[];
  readonly queues: Record<QueueName, Queue>;
  readonly triggers: readonly Trigger[];
}

/** The buckets, and their notifications to the queues. */
export class Storage extends Construct {
  readonly buckets: Record<BucketName, Bucket>;
  private readonly deployment: Deployment;

  constructor(scope: Construct, id: string, { deployment, names, queues, triggers }: StorageProps) {
    super(scope, id);
    this.deployment = deployment;
    const accessLogs = new Bucket(this, 'AccessLogs', {
      ...SECURED,
      bucketName: this.physicalName('access-logs'),
      lifecycleRules: [{ expiration: ACCESS_LOG_LIFE }],
    });
    this.buckets = mapNames(names, (name) => {
      const bucket = new Bucket(this, pascalCase(name), {
        ...SECURED,
        bucketName: this.physicalName(name),
        versioned: BUCKETS[name].versioned,
        lifecycleRules: lifecycleRules(name, names.includes('site')),
        transitionDefaultMinimumObjectSize:
          BUCKETS[name].cold && TransitionDefaultMinimumObjectSize.ALL_STORAGE_CLASSES_128_K,
        serverAccessLogsBucket: accessLogs,
        serverAccessLogsPrefix: `${name}/`,
      });
      const own = triggers.filter((trigger) => trigger.bucket === name);
      this.notifyQueues(name, bucket, queues, own);
      return bucket;
    });
  }

  /** Ends with the last group of the stack's UUID: unique, not guessable, and known before the bucket exists. */
  private physicalName(name: string): string {
    const uuid = Fn.select(2, Fn.split('/', Aws.STACK_ID));
    return `${this.deployment.name}-${name}-${Fn.select(4, Fn.split('-', uuid))}`;
  }

  /**
   * Uses CloudFormation's own property, where the CDK would add a custom resource with a function and a wide role. S3
   * tests each queue as the bucket is created, so the queue's policy must come first and cannot refer to the resource.
   */
  private notifyQueues(
    name: BucketName,
    bucket: Bucket,
    queues: Record<QueueName, Queue>,
    triggers: readonly Trigger[],
  ): void {
    if (triggers.length === 0) return;

    const resource = bucket.node.defaultChild as CfnBucket;
    for (const queue of new Set(triggers.map((trigger) => queues[trigger.queue]))) {
      const { policyDependable } = queue.addToResourcePolicy(
        new PolicyStatement({
          principals: [new ServicePrincipal('s3.amazonaws.com')],
          actions: ['sqs:SendMessage'],
          resources: [queue.queueArn],
          conditions: {
            ArnEquals: { 'aws:SourceArn': `arn:${Aws.PARTITION}:s3:::${this.physicalName(name)}` },
            StringEquals: { 'aws:SourceAccount': Aws.ACCOUNT_ID },
          },
        }),
      );
      if (policyDependable) resource.node.addDependency(policyDependable);
    }
    resource.notificationConfiguration = {
      queueConfigurations: triggers.map(({ prefix, queue }) => ({
        event: 's3:ObjectCreated:*',
        queue: queues[queue].queueArn,
        filter: prefix ? { s3Key: { rules: [{ name: 'prefix', value: prefix }] } } : undefined,
      })),
    };
  }
}

function lifecycleRules(name: BucketName, hasPage: boolean): LifecycleRule[] {
  const { versioned, cold = [] } = BUCKETS[name];
  const expiry = BUCKETS[name].expiry.filter(({ prefix }) => hasPage || !prefix.startsWith(PAGE_INPUT_PREFIX));
  return [
    { abortIncompleteMultipartUploadAfter: Duration.days(1) },
    ...(versioned ? [{ noncurrentVersionExpiration: REPLACED_VERSION_LIFE, expiredObjectDeleteMarker: true }] : []),
    ...expiry.map(({ prefix, days }) => ({ prefix: prefix || undefined, expiration: Duration.days(days) })),
    ...cold.map(({ prefix, days = COLD_STORAGE.afterDays }) => ({
      prefix: prefix || undefined,
      transitions: [
        {
          storageClass: StorageClass.GLACIER_INSTANT_RETRIEVAL,
          transitionAfter: Duration.days(days),
        },
      ],
    })),
  ];
}

/** From the topology's names to a construct for each. */
export function mapNames<Name extends string, Value>(
  names: readonly Name[],
  valueOf: (name: Name) => Value,
): Record<Name, Value> {
  return Object.fromEntries(names.map((name) => [name, valueOf(name)])) as Record<Name, Value>;
}
