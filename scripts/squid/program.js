// Squid, as a program of scripts/validate/programs.js.
import { plural } from '../../dist/support/text.js';
import { deploy } from './cluster.js';
import { findSquid, NO_SQUID, versionOf } from './installation.js';
import { advisedLines, plainLines } from './lines.js';

export function squidProgram() {
  const path = findSquid();
  if (path === undefined) throw new Error(`${NO_SQUID}.`);
  const title = `Squid ${versionOf(path)}`;
  const cluster = (caches, about, linesOf) => ({
    about: `${title}: ${about}`,
    caches,
    deploy: (site) => deploy(path, linesOf, site),
  });
  return {
    name: 'squid',
    setups: ['isolated', 'icp', 'icp:proxy-only', 'carp'],
    modelOf: ({ diskMb, memoryMb }) => ({
      proxy: 'squid',
      size: `${diskMb}MB`,
      memory: `${memoryMb}MB`,
    }),

    /** With a `diskMb` of 0 there is no `cache_dir`. */
    plain({ caches, diskMb, memoryMb, siblings = false }) {
      const disk = diskMb === 0 ? 'no cache_dir' : `cache_dir ${diskMb} MB`;
      const about = `${plural(caches, siblings ? 'ICP sibling' : 'lone cache')} with ${disk} and cache_mem ${memoryMb} MB`;
      return cluster(caches, about, (role, place) =>
        role === 'cache' ? plainLines({ diskMb, memoryMb, siblings }, place) : undefined,
      );
    },

    advised({ policy, hosts, configs }) {
      return cluster(hosts.length, `the advised lines for ${policy}`, (role, place) => {
        const host = hosts[place.caches.indexOf(place.self)];
        const config = configs.find((each) => each.host === host && each.role === role);
        return config && advisedLines(config.text, hosts, place);
      });
    },
  };
}
