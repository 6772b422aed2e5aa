using System.Text;
using System.Text.Json;
using Org.BouncyCastle.Crypto.Parameters;
using Org.BouncyCastle.Crypto.Signers;

namespace VenueStreams.Testing.Tests;

public sealed class DltSimulatorTests
{
    private long _nonce = Wire.Now * 1_000_000;

    [Theory]
    [InlineData(false, "authenticated", "subscribed", "buy")]
    [InlineData(true, "authenticate", "subscribe", "Buy")]
    public async Task Each_edition_takes_its_own_login_and_streams_a_chain_of_balances(bool older, string loggedIn, string subscribed, string buy)
    {
        await using var venue = await DltSimulator.StartAsync(new() { OlderEdition = older, AccountCount = 2, HeartbeatInterval = TimeSpan.FromMinutes(5) });
        using var client = await RawSocket.ConnectAsync(venue.SocketUrl);
        (await client.AskAsync(Subscribe("trades"))).Text("code").Should().Be("AUTHENTICATION_REQUIRED");
        (await client.AskAsync(Login(venue, !older))).Text("code").Should().Be("INVALID_MESSAGE");
        (await client.AskAsync(Login(venue, older, signedPrefix: "GET"))).Text("code").Should().Be("AUTHENTICATION_FAILED");
        (await client.AskAsync(Login(venue, older))).Text("op").Should().Be(loggedIn);
        (await client.AskAsync(Subscribe("balance-changes"))).Text("op").Should().Be(subscribed);
        (await client.AskAsync(Subscribe("trades"))).Text("op").Should().Be(subscribed);
        (await client.AskAsync(Subscribe(older ? $"margin:{venue.Accounts[0]}" : "margin"))).Text("op").Should().Be("error");
        venue.Trade(600);
        venue.Settle();

        var frames = (await client.DrainAsync(venue)).ToLookup(frame => frame.Text("channel"));
        frames["trades"].Select(trade => ($"dlt:{trade.Text("customer_code")}:fill:{trade.Text("code")}", trade.Text("action") == buy))
            .Should().Equal(venue.Ledger.Fills.Select(fill => (fill.Key, fill.IsBuy)));
        var changes = frames["balance-changes"].ToList();
        changes.Select(change => change.Text("transaction_type")).Distinct().Should().HaveCount(5);
        changes.Where(change => change.Text("status") != "pending").Select(KeyOf).Order().Should().Equal(venue.Ledger.Movements.Select(movement => movement.Key).Order());
        venue.Ledger.Balances.Should().HaveCount(2);
        foreach (var balance in venue.Ledger.Balances)
        {
            var chain = changes.FindAll(change => change.Has("balance") && change.Text("customer_code") == balance.Account);
            chain.Skip(1).Select(change => change.Number("balance") - change.Number("total_amount")).Append(balance.Total)
                .Should().Equal(chain.Select(change => change.Number("balance")));
        }
    }

    [Theory]
    [InlineData(true, "asc")]
    [InlineData(false, "asc")]
    [InlineData(true, "desc")]
    [InlineData(false, "desc")]
    public async Task Paging_reaches_every_transaction(bool inclusive, string sort)
    {
        await using var venue = await DltSimulator.StartAsync(new() { HistoryPageSize = 5, CursorInclusive = inclusive, HistoryHasBalances = inclusive });
        venue.Trade(60);

        var page = await GetAsync(venue, $"transactions?sort={sort}").JsonAsync();
        var rows = page.Items("records");
        while (page.At("response_metadata.has_next").GetBoolean())
        {
            page = await GetAsync(venue, $"transactions?sort={sort}&after={Uri.EscapeDataString(page.Text("response_metadata.end_cursor"))}").JsonAsync();
            rows.AddRange(page.Items("records").Skip(inclusive ? 1 : 0));
        }

        var opening = $"dlt:{venue.Accounts[0]}:movement:opening-{venue.Accounts[0]}:completed";
        var keys = venue.Ledger.Movements.Select(movement => movement.Key).Prepend(opening);
        rows.Select(KeyOf).Should().Equal(sort == "asc" ? keys : keys.Reverse());
        rows.Exists(row => row.Has("balance")).Should().Be(inclusive);
    }

    [Fact]
    public async Task A_completed_row_keeps_its_time_so_a_later_window_misses_it()
    {
        await using var venue = await DltSimulator.StartAsync();
        var pending = venue.Deposit(pending: true);
        venue.Faults.ClockSkew = TimeSpan.FromSeconds(10);
        venue.Settle();
        var later = venue.Deposit();

        var row = (await GetAsync(venue, "transactions").JsonAsync()).Items("records")[1];
        row.At("timestamp").GetDateTimeOffset().Should().Be(pending.Time);
        row.At("balance_as_of").GetDateTimeOffset().Should().BeAfter(pending.Time);
        (await GetAsync(venue, $"transactions?start={later.Time.ToUnixTimeMilliseconds()}").JsonAsync()).Items("records").Select(KeyOf).Should().Equal(later.Key);
    }

    [Fact]
    public async Task Nonces_must_rise_and_follow_the_clock()
    {
        await using var venue = await DltSimulator.StartAsync();
        var order = venue.PlaceOrder();
        (await GetAsync(venue, "orders?status=open").JsonAsync()).Items("records").Single().Text("code").Should().Be(order);

        _nonce--;
        (await GetAsync(venue, "account-summary").StatusAsync()).Should().Be(401);
        venue.Faults.ClockSkew = TimeSpan.FromMinutes(-5);
        (await GetAsync(venue, "account-summary").StatusAsync()).Should().Be(401);
        _nonce = (Wire.Now - 300_000) * 1_000_000;
        (await GetAsync(venue, "account-summary").StatusAsync()).Should().Be(200);
    }

    private static string KeyOf(JsonElement row) => $"dlt:{row.Text("customer_code")}:movement:{row.Text("code")}:{row.Text("status")}";

    private static object Subscribe(string topic) => new { op = "subscribe", args = new[] { topic } };

    private (string PublicKey, string Nonce, string Signature) Sign(DltSimulator venue, string prefix)
    {
        var nonce = $"{++_nonce}";
        var key = new Ed25519PrivateKeyParameters(Convert.FromHexString(venue.PrivateKey));
        var signer = new Ed25519Signer();
        signer.Init(true, key);
        signer.BlockUpdate(Encoding.UTF8.GetBytes(prefix + nonce));
        return (Convert.ToHexStringLower(key.GeneratePublicKey().GetEncoded()), nonce, Convert.ToHexStringLower(signer.GenerateSignature()));
    }

    private object Login(DltSimulator venue, bool older, string signedPrefix = "")
    {
        var (publicKey, nonce, signature) = Sign(venue, signedPrefix);
        return older ? new { op = "authenticate", public_key = publicKey, nonce, signature } : new { op = "authenticate", data = new { publicKey, nonce, signature } };
    }

    private Task<HttpResponseMessage> GetAsync(DltSimulator venue, string resource)
    {
        var target = $"/v1/customers/{venue.Accounts[0]}/{resource}";
        var (publicKey, nonce, signature) = Sign(venue, "GET" + target);
        return venue.GetAsync(target, ("X-Public-Key", publicKey), ("X-Nonce", nonce), ("X-Signature", signature));
    }
}
