import type { ReactElement } from 'react';
import type { Hosting } from '../flow/hosting.js';
import type { Setup } from '../flow/setup.js';
import type { Look } from './look.js';
import { PanelScreen } from './panel-screen.js';
import { SetupScreen } from './setup-screen.js';
import { StatusScreen } from './status-screen.js';

interface ScreenProps {
  readonly flow: Setup | Hosting;
  readonly look: Look;
  readonly demoNote?: ((address: string) => string) | undefined;
}

export function Screen({ flow, look, demoNote }: ScreenProps): ReactElement {
  if (flow.kind === 'setup') return <SetupScreen setup={flow} look={look} />;
  if (flow.panel) return <PanelScreen panel={flow.panel} status={flow.status} look={look} />;
  return <StatusScreen status={flow.status} look={look} demoNote={demoNote} />;
}
