using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace VenueStreams.Sql.Tests;

public sealed class SchemaTests
{
    public static TheoryData<Engine> Engines => [Engine.Sqlite, Engine.PostgreSql];

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task Several_may_create_the_tables_at_once_and_every_field_has_a_column(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);

        var opening = Enumerable.Range(0, 4).Select(_ => Task.Run(() => tables.OpenAsync()));
        foreach (var database in await Task.WhenAll(opening))
        {
            await database.DisposeAsync();
        }

        tables.Query("SELECT version FROM venuestreams_schema").Should().Equal("2");
        Type[] types = [typeof(Fill), typeof(Movement), typeof(Gap), typeof(Order), typeof(Position), typeof(Balance)];
        foreach (var type in types)
        {
            tables.ColumnsOf($"venuestreams_{type.Name.ToLowerInvariant()}s").Should().Contain(FieldsOf(type));
        }
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_newer_schema_is_refused_at_the_start_and_while_booking(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await using var database = await tables.OpenAsync();
        tables.Query("UPDATE venuestreams_schema SET version = 3");

        var refusal = await Assert.ThrowsAsync<DatabaseSchemaException>(() => tables.OpenAsync());
        await Assert.ThrowsAsync<DatabaseSchemaException>(() => database.BookAsync([Events.Fill("a")]));

        refusal.Message.Should().Contain("version 3").And.Contain("Upgrade");
        tables.Count("venuestreams_fills").Should().Be(0);
    }

    [Theory]
    [InlineData("(3)", "version 3")]
    [InlineData("('x')", "damaged")]
    [InlineData("(1), (2)", "damaged")]
    public async Task A_refused_file_is_not_changed_by_a_byte(string versions, string problem)
    {
        await using var tables = await TestDatabase.CreateAsync(Engine.Sqlite);
        tables.Query($"CREATE TABLE venuestreams_schema (version); INSERT INTO venuestreams_schema VALUES {versions}");
        var before = await File.ReadAllBytesAsync(tables.Address);

        (await Assert.ThrowsAsync<DatabaseSchemaException>(() => tables.OpenAsync())).Message.Should().Contain(problem);

        (await File.ReadAllBytesAsync(tables.Address)).Should().Equal(before);
    }

    [Fact]
    public async Task A_file_that_is_no_database_and_a_wrong_option_are_named()
    {
        await using var tables = await TestDatabase.CreateAsync(Engine.Sqlite);
        await File.WriteAllTextAsync(tables.Address, "Dear diary, today the market went sideways.");

        var unreadable = await Assert.ThrowsAsync<IOException>(() => tables.OpenAsync());
        var wrong = await Assert.ThrowsAsync<VenueConfigurationException>(
            () => tables.OpenAsync(new() { MaximumBatchSize = 0 }));

        unreadable.Message.Should().Contain("not a database");
        unreadable.InnerException.Should().BeOfType<SqliteException>();
        wrong.Setting.Should().Be("MaximumBatchSize");
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public async Task A_database_that_cannot_be_written_fails_at_once(Engine engine)
    {
        await using var tables = await TestDatabase.CreateAsync(engine);
        await (await tables.OpenAsync()).DisposeAsync();
        await using var readOnly = engine == Engine.Sqlite
            ? SqliteFactory.Instance.CreateDataSource($"Data Source={tables.Address};Mode=ReadOnly;Pooling=False")
            : NpgsqlDataSource.Create($"{tables.Address};Options=-c default_transaction_read_only=on");

        var refusal = await Assert.ThrowsAsync<IOException>(() => VenueDatabase.OpenAsync(readOnly));

        refusal.Message.Should().MatchRegex("read-?only");
    }

    [Fact]
    public async Task A_database_that_cannot_hold_every_text_is_refused()
    {
        await using var tables = await TestDatabase.CreateAsync(Engine.PostgreSql);
        tables.Query("CREATE DATABASE narrow ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0");
        await using var narrow = NpgsqlDataSource.Create($"{tables.Address};Database=narrow");

        var refusal = await Assert.ThrowsAsync<IOException>(() => VenueDatabase.OpenAsync(narrow));

        refusal.Message.Should().Contain("LATIN1");
    }

    [Fact]
    public void The_package_brings_no_driver() => typeof(VenueDatabase).Assembly.GetReferencedAssemblies()
        .Select(assembly => assembly.Name)
        .Should().NotContain(name => name.Contains("Sqlite") || name.Contains("Npgsql"));

    private static IEnumerable<string> FieldsOf(Type type, string prefix = "") => type.GetProperties()
        .Where(property => property.GetCustomAttribute<JsonIgnoreAttribute>() is null)
        .SelectMany(property => property.PropertyType == typeof(Instrument)
            ? FieldsOf(typeof(Instrument), "instrument_")
            : [prefix + JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name)]);
}
