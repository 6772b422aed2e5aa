namespace VenueStreams.Sql;

/// <summary>Builds a table, column by column. The type of a field chooses that of its column.</summary>
internal sealed class Columns<T>
    where T : AccountEvent
{
    private readonly List<Column<T>> _columns = [];
    private int _version = 1;

    /// <summary>The columns that follow came with this version of the schema.</summary>
    public Columns<T> Since(int version)
    {
        _version = version;
        return this;
    }

    public Columns<T> Key(string name, Func<T, string?> read) =>
        With(name, ColumnType.Key, row => read(row) is { } key ? SqlText.Key(key) : null);

    public Columns<T> Add(string name, Func<T, string?> read) =>
        With(name, ColumnType.Text, row => SqlText.Of(read(row)));

    public Columns<T> Add(string name, Func<T, decimal?> read) =>
        With(name, ColumnType.Amount, row => SqlText.Of(read(row)));

    public Columns<T> Add(string name, Func<T, DateTimeOffset?> read) =>
        With(name, ColumnType.Time, row => SqlText.Of(read(row)));

    public Columns<T> Add(string name, Func<T, DateOnly?> read) =>
        With(name, ColumnType.Date, row => SqlText.Of(read(row)));

    public Columns<T> Add(string name, Func<T, bool> read) => With(name, ColumnType.Flag, row => read(row) ? "1" : "0");

    public Columns<T> Integer(string name, Func<T, long?> read) =>
        With(name, ColumnType.Integer, row => SqlText.Of((decimal?)read(row)));

    public Columns<T> Word<TEnum>(string name, Func<T, TEnum?> read)
        where TEnum : struct, Enum => With(name, ColumnType.Text, row => SqlText.Word(read(row)));

    /// <summary>What every account event has, but for its key.</summary>
    public Columns<T> Account() => this
        .Add("venue", row => row.Venue)
        .Add("account", row => row.Account)
        .Add("sub_account", row => row.SubAccount)
        .Add("time", row => row.Time)
        .Add("received_at", row => row.ReceivedAt)
        .Word<Origin>("origin", row => row.Origin);

    public Columns<T> Instrument(Func<T, Instrument?> read) => this
        .Add("instrument_underlying", row => read(row)?.Underlying)
        .Word("instrument_kind", row => read(row)?.Kind)
        .Add("instrument_quote_asset", row => read(row)?.QuoteAsset)
        .Add("instrument_settlement_asset", row => read(row)?.SettlementAsset)
        .Add("instrument_expiry", row => read(row)?.Expiry)
        .Add("instrument_strike", row => read(row)?.Strike)
        .Word("instrument_option_type", row => read(row)?.OptionType)
        .Add("instrument_exchange", row => read(row)?.Exchange)
        .Add("instrument_tick_size", row => read(row)?.TickSize)
        .Add("instrument_contract_size", row => read(row)?.ContractSize);

    public Table<T> ToTable(string name) => new(name, _columns);

    private Columns<T> With(string name, ColumnType type, Func<T, string?> read)
    {
        _columns.Add(new(name, type, read, _version));
        return this;
    }
}
