-- The tables as release 1.1 creates them in PostgreSQL. In SQLite, only the types differ.

CREATE TABLE venuestreams_schema (
    version integer PRIMARY KEY);
CREATE TABLE venuestreams_checkpoints (
    name text PRIMARY KEY, checkpoint text NOT NULL);
CREATE TABLE venuestreams_writers (
    writer text PRIMARY KEY, commits bigint NOT NULL);
CREATE TABLE venuestreams_fills (
    key text COLLATE "C" PRIMARY KEY, venue text, account text, sub_account text, "time" timestamptz,
    received_at timestamptz, origin text, symbol text, side text, price numeric, quantity numeric, fee numeric,
    fee_asset text, liquidity text, realized_pnl numeric, cause text, order_id text, client_order_id text,
    portfolio_id text, leg_id text, instrument_underlying text, instrument_kind text, instrument_quote_asset text,
    instrument_settlement_asset text, instrument_expiry date, instrument_strike numeric, instrument_option_type text,
    instrument_exchange text, instrument_tick_size numeric, instrument_contract_size numeric);
CREATE TABLE venuestreams_movements (
    key text COLLATE "C" PRIMARY KEY, venue text, account text, sub_account text, "time" timestamptz,
    received_at timestamptz, origin text, movement_id text COLLATE "C", kind text, venue_kind text, asset text,
    amount numeric, status text, venue_status text, symbol text, fee numeric, realized_pnl numeric,
    client_order_id text);
CREATE TABLE venuestreams_gaps (
    key text COLLATE "C" PRIMARY KEY, venue text, account text, sub_account text, "time" timestamptz,
    received_at timestamptz, origin text, scope text, reason text, "from" timestamptz, "to" timestamptz, symbol text,
    portfolio_id text, leg_id text, quantity numeric, side text, closed_at timestamptz);
CREATE TABLE venuestreams_orders (
    item text COLLATE "C" PRIMARY KEY, key text, revision bigint, json text, venue text, account text, sub_account text,
    "time" timestamptz, received_at timestamptz, origin text, order_id text, client_order_id text, symbol text,
    side text, status text, venue_status text, reason text, order_type text, time_in_force text, price numeric,
    price_unit text, trigger_price numeric, average_price numeric, quantity numeric, filled_quantity numeric,
    remaining_quantity numeric, portfolio_id text, is_open boolean, instrument_underlying text, instrument_kind text,
    instrument_quote_asset text, instrument_settlement_asset text, instrument_expiry date, instrument_strike numeric,
    instrument_option_type text, instrument_exchange text, instrument_tick_size numeric,
    instrument_contract_size numeric);
CREATE TABLE venuestreams_positions (
    item text COLLATE "C" PRIMARY KEY, key text, revision bigint, json text, venue text, account text, sub_account text,
    "time" timestamptz, received_at timestamptz, origin text, symbol text, quantity numeric, entry_price numeric,
    unrealized_pnl numeric, realized_pnl numeric, liquidation_price numeric, instrument_underlying text,
    instrument_kind text, instrument_quote_asset text, instrument_settlement_asset text, instrument_expiry date,
    instrument_strike numeric, instrument_option_type text, instrument_exchange text, instrument_tick_size numeric,
    instrument_contract_size numeric);
CREATE TABLE venuestreams_balances (
    item text COLLATE "C" PRIMARY KEY, key text, revision bigint, json text, venue text, account text, sub_account text,
    "time" timestamptz, received_at timestamptz, origin text, asset text, total numeric, available numeric,
    locked numeric, certain boolean);
CREATE INDEX venuestreams_movements_by_id ON venuestreams_movements (movement_id);

INSERT INTO venuestreams_schema VALUES (1);
INSERT INTO venuestreams_checkpoints VALUES ('default', 'as it was');
INSERT INTO venuestreams_fills (key, venue, time, symbol, side, price, quantity) VALUES
    ('7', 'test', '2026-09-01T12:00:00.0000000Z', 'ETH', 'buy', '1800', '1'),
    ('7:restart-12', 'test', '2026-09-01T13:00:00.0000000Z', 'ETH', 'buy', '1800', '1');
INSERT INTO venuestreams_movements (key, venue, time, movement_id, kind, asset, amount, status) VALUES
    ('m:Completed:restart-1', 'test', '2026-09-01T13:00:00.0000000Z', 'm', 'deposit', 'USDC', '5', 'completed');
INSERT INTO venuestreams_gaps (key, venue, received_at, scope, reason) VALUES
    ('g', 'test', '2026-09-01T12:00:00.0000000Z', 'fills', 'An outage.');
INSERT INTO venuestreams_balances (item, revision, venue, asset, total, json) VALUES
    ('test///USDC', 5, 'test', 'USDC', '1',
    '{"type":"balance","venue":"test","asset":"USDC","total":"1","revision":"5","receivedAt":"2026-09-01T12:00:00Z","version":1}');
