import { Aws, Validations } from 'aws-cdk-lib';
import { Effect, PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import type { Bucket } from 'aws-cdk-lib/aws-s3';
import type { Queue } from 'aws-cdk-lib/aws-sqs';
import type { Construct } from 'constructs';
import type { Configuration } from '../functions/settings/configuration.ts';
import type { Permissions } from '../functions/topology/function-description.ts';
import { BUCKETS, type BucketName, deployedNames, type QueueName } from '../functions/topology/topology.ts';
import { objectsUnder } from './key-wildcard.ts';

export interface RoleProps {
  readonly buckets: Record<BucketName, Bucket>;
  readonly queues: Record<QueueName, Queue>;
  readonly configuration: Configuration;
}

/** Allows what the topology lists for a function, action by action. The CDK's own grants are wider: they can delete. */
export class StageRole extends Role {
  constructor(
    scope: Construct,
    id: string,
    { buckets, queues, configuration }: RoleProps,
    permissions: Permissions,
    service = 'lambda.amazonaws.com',
  ) {
    super(scope, id, { assumedBy: new ServicePrincipal(service) });
    const { access, sends, reachesDestinations, secrets } = permissions;

    for (const { bucket, prefix, actions } of access) {
      const { bucketArn } = buckets[bucket];
      const read = BUCKETS[bucket].versioned ? ['s3:GetObject', 's3:GetObjectVersion'] : ['s3:GetObject'];
      if (actions.includes('read')) this.allowUnder(read, bucketArn, prefix);
      if (actions.includes('write')) this.allowUnder(['s3:PutObject'], bucketArn, prefix);
      if (actions.includes('delete')) {
        const resources = [objectsUnder(this, bucketArn, prefix)];
        // See "Enforce conditional deletes on Amazon S3 buckets".
        const conditions = { Null: { 's3:if-match': 'false' } };
        this.addToPolicy(new PolicyStatement({ actions: ['s3:DeleteObject'], resources, conditions }));
      }
      // With no prefix condition: GetObject supplies no prefix, and would answer 403 for a missing key instead of 404.
      if (actions.includes('list')) this.allow(['s3:ListBucket'], bucketArn);
    }
    for (const queue of deployedNames(sends, configuration)) this.allow(['sqs:SendMessage'], queues[queue].queueArn);
    for (const { bucket, prefix, kmsKeyArn } of reachesDestinations ? configuration.destinations : []) {
      if (bucket) this.allowUnder(['s3:GetObject', 's3:PutObject'], `arn:${Aws.PARTITION}:s3:::${bucket}`, prefix);
      if (kmsKeyArn) this.allow(['kms:GenerateDataKey', 'kms:Decrypt'], kmsKeyArn);
    }
    for (const secret of new Set(secrets?.(configuration))) {
      // Secrets Manager ends an ARN with six characters of its own. A star would match longer names too.
      const arn = `arn:${Aws.PARTITION}:secretsmanager:${Aws.REGION}:${Aws.ACCOUNT_ID}:secret:${secret}-??????`;
      this.allow(['secretsmanager:GetSecretValue'], arn);
    }
  }

  /** What Lambda needs to put a function in a VPC. See "Giving Lambda functions access to resources in an Amazon VPC". */
  allowNetworkInterfaces(): void {
    const actions = [
      'ec2:CreateNetworkInterface',
      'ec2:DescribeNetworkInterfaces',
      'ec2:DescribeSubnets',
      'ec2:DeleteNetworkInterface',
      'ec2:AssignPrivateIpAddresses',
      'ec2:UnassignPrivateIpAddresses',
    ];
    this.allow(actions, '*');
    // Only calls from the function's own code carry this key.
    const conditions = { Null: { 'lambda:SourceFunctionArn': 'false' } };
    this.addToPolicy(new PolicyStatement({ effect: Effect.DENY, actions, resources: ['*'], conditions }));
    Validations.of(this).acknowledge({
      id: 'AwsSolutions-IAM5[Resource::*]',
      reason: "Lambda demands these on all resources to attach a VPC. The function's own code is denied them.",
    });
  }

  private allow(actions: string[], resource: string): void {
    this.addToPolicy(new PolicyStatement({ actions, resources: [resource] }));
  }

  private allowUnder(actions: string[], bucketArn: string, prefix: string): void {
    this.allow(actions, objectsUnder(this, bucketArn, prefix));
  }
}
