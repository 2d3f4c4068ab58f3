import { isLegal, md5 } from './configs.js';
import { type Call, GONE, pageOf, type Routes, wrapped } from './routes.js';
import type { State } from './state.js';

export function configRoutes(state: State): Routes {
  return { ...(!state.isFrom('3.2') && firstRoutes(state)), ...(state.isFrom('3') && adminRoutes(state)) };
}

function firstRoutes(state: State): Routes {
  const { configs } = state;

  /** The condition that this release makes of the `casMd5` header. */
  function conditionOf({ headers, fields }: Call) {
    if (!headers.casmd5 || !state.isFrom('2.3.0')) return undefined;
    return state.isFrom('2.3.2') ? String(headers.casmd5) : md5(fields.content ?? '');
  }

  return {
    'GET /v1/cs/configs'({ fields }) {
      if ((fields.search || fields.show) && state.isFrom('3')) return GONE;
      if (fields.show) return { body: configs.database.get(configs.pathOf(fields)) ?? '' };
      if (fields.search) {
        const items = configs.list(fields.tenant).map((item) => ({ ...item, md5: null, modifyTime: undefined }));
        return { body: pageOf(items, fields) };
      }
      if (configs.isLocked()) return { status: 409, body: 'requested file is being modified, please try later.' };
      // This route alone takes `public` for the default namespace on every release.
      const config = configs.cache.get(configs.pathOf(fields).replace(/^public\//, '/'));
      return config ? { body: config.content } : { status: 404, body: 'config data not exist\n' };
    },

    'POST /v1/cs/configs'(call) {
      const { fields } = call;
      if (!isLegal(fields) || !fields.content?.trim()) return { status: 400, body: 'Param check invalid' };
      if (configs.publish(configs.pathOf(fields), fields.content, conditionOf(call))) return { body: true };
      return {
        status: 500,
        body: state.isFrom('3') ? false : 'caused: Cas publish fail, server md5 may have changed.',
      };
    },

    'DELETE /v1/cs/configs'({ fields }) {
      configs.delete(configs.pathOf(fields));
      return { body: true };
    },

    'POST /v1/cs/configs/listener': (call) => longPoll(state, call),
  };
}

async function longPoll({ configs }: State, { fields, headers, signal }: Call) {
  const entries = (fields['Listening-Configs'] ?? '').split('\x01').filter(Boolean);
  const listens = new Map(
    entries.map((entry) => {
      const [dataId, group, known, ...tenant] = entry.split('\x02');
      const name = `${[dataId, group, ...tenant].join('\x02')}\x01`;
      return [configs.pathOf({ dataId, group, tenant: tenant[0] }), { known, name }];
    }),
  );
  const changed = () => [...listens].filter(([path, { known }]) => configs.cachedMd5(path) !== known);
  if (changed().length === 0) {
    await new Promise<void>((resolve) => {
      const onChange = (path: string) => listens.has(path) && finish();
      const timer = setTimeout(finish, Number(headers['long-pulling-timeout']) - 500);
      function finish() {
        clearTimeout(timer);
        configs.off('change', onChange);
        resolve();
      }
      configs.on('change', onChange);
      signal.addEventListener('abort', finish);
    });
  }
  const names = changed().map(([, { name }]) => name);
  return { body: `${encodeURIComponent(names.join(''))}\n` };
}

function adminRoutes({ configs }: State): Routes {
  return {
    'GET /v3/admin/cs/config'({ fields: { dataId, groupName, namespaceId } }) {
      const config = configs.database.get(configs.pathOf({ dataId, group: groupName, tenant: namespaceId }));
      return config ? wrapped(config) : { status: 404, body: { code: 20004, message: 'resource not found' } };
    },

    'GET /v3/admin/cs/config/list'({ fields }) {
      const items = configs.list(fields.namespaceId).map(({ dataId, group, tenant, md5, modifyTime }) => {
        return { dataId, groupName: group, namespaceId: tenant || 'public', md5, modifyTime };
      });
      return wrapped(pageOf(items, fields));
    },
  };
}
