// Compare-and-set for many records in one call. A ticket is the SHA-1 of the value, or '' for no value. Each change is
// three arguments and gives one result: 1 when made, 0 on a conflict, or the text of its own error.
// The scripts are sent whole every time: a batch dwarfs them, and no server can have forgotten them.

const FOR_EACH_CHANGE = `
local results = {}
for i = 1, count do
  local ok, result = pcall(change, i, ARGV[3 * i - 2], ARGV[3 * i - 1] == 'remove', ARGV[3 * i])
  results[i] = ok and result or type(result) == 'table' and result.err or tostring(result)
end
return results`;

/** KEYS: the strings. A plain SET also clears an expiry that a provider has left. */
export const CHANGE_STRINGS = `
local count = #KEYS
local function change(i, ticket, removing, value)
  if ticket == '' and redis.call('SET', KEYS[i], value, 'NX') then return 1 end
  local old = redis.call('GET', KEYS[i])
  if not old or redis.sha1hex(old) ~= ticket then return 0 end
  if removing then redis.call('DEL', KEYS[i]) else redis.call('SET', KEYS[i], value) end
  return 1
end${FOR_EACH_CHANGE}`;

/** KEYS: the hash. After the changes come the name of each one's field, then the channel. */
export const CHANGE_FIELDS = `
local count = (#ARGV - 1) / 4
local function change(i, ticket, removing, value)
  local field = ARGV[3 * count + i]
  local old = redis.call('HGET', KEYS[1], field)
  if (old and redis.sha1hex(old) or '') ~= ticket then return 0 end
  -- First, so that a user who may not publish makes no change that consumers would miss. They read after the script.
  redis.call('PUBLISH', ARGV[#ARGV], field)
  if removing then redis.call('HDEL', KEYS[1], field) else redis.call('HSET', KEYS[1], field, value) end
  return 1
end${FOR_EACH_CHANGE}`;
