import type { Schema } from '../server/database.js';

const COMMUNITY = `
  CREATE TABLE tokens (
    id INTEGER PRIMARY KEY AUTOINCREMENT, hash TEXT NOT NULL UNIQUE, name TEXT NOT NULL UNIQUE, role TEXT NOT NULL,
    enabled INTEGER NOT NULL, createdAt INTEGER NOT NULL, lastUsedAt INTEGER
  ) STRICT;

  CREATE TABLE codes (
    id INTEGER PRIMARY KEY AUTOINCREMENT, hash TEXT NOT NULL UNIQUE, seconds INTEGER NOT NULL, status TEXT NOT NULL,
    note TEXT NOT NULL, keyId INTEGER, createdAt INTEGER NOT NULL, usedAt INTEGER
  ) STRICT;

  CREATE TABLE bans (
    id INTEGER PRIMARY KEY AUTOINCREMENT, userId TEXT NOT NULL UNIQUE, reason TEXT NOT NULL, createdAt INTEGER NOT NULL
  ) STRICT;

  CREATE INDEX keys_by_user ON keys (userId);
  CREATE INDEX keys_by_end ON keys (updatedAt) WHERE status IN ('expired', 'revoked');
  CREATE INDEX keys_by_group ON keys (groupId, createdAt) WHERE groupId IS NOT NULL;`;

export const OPERATOR_SCHEMA: Schema = { part: 'operator', migrations: [COMMUNITY] };
