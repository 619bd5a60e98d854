/** A CDK app with a pipeline that delivers to the app's own bucket. It prints what the template holds. */
import { App, Stack, Tags } from 'aws-cdk-lib';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { Pipeline } from 'gnssmet/cdk';
import { configurationSchema } from 'gnssmet/configuration';

const app = new App({ outdir: 'app.out' });
const stack = new Stack(app, 'Weather', { env: { account: '111122223333', region: 'eu-west-1' } });
Tags.of(stack).add('team', 'nowcasting');

const assimilation = new Bucket(stack, 'Assimilation');
const settings = configurationSchema.parse({
  providers: [{ name: 'example' }],
  sources: [{ provider: 'example', url: 'ftp://127.0.0.1/in/' }],
  viewer: { enabled: true },
  triageUploads: true,
  packAfterDays: 7,
});
const pipeline = new Pipeline(stack, 'Gnss', {
  configuration: { ...settings, destinations: [{ name: 'model', bucket: assimilation.bucketName }] },
});
pipeline.alarmTopic.addSubscription(new EmailSubscription('operations@example.org'));

console.log(JSON.stringify(Object.keys(app.synth().getStackByName('Weather').template.Outputs)));
