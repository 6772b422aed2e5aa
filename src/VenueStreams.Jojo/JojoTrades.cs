using VenueStreams.Adapters;

namespace VenueStreams.Jojo;

/// <summary>Follows a trade from its match to the chain's verdict. Only one that has settled is a fill.</summary>
internal sealed class JojoTrades(FeedContext context, string? account)
{
    /// <summary>Returns true when the trade has just been delivered as settled or failed.</summary>
    public bool Apply(JojoTrade trade, JojoMarketState market)
    {
        var fill = JojoMapping.ToFill(trade, account);
        var status = JojoMapping.ToSettlement(trade);
        if (status is not (null or SettlementStatus.Failed))
        {
            ApplyMatch(JojoMapping.ToPendingFill(fill, trade, status.Value), trade, market);
            return false;
        }

        var isAwaited = market.Awaits(trade);
        var overdueKey = FindOverdueGap(trade, market);
        var isContradicted = status is null
            ? market.MayBeInDoubt(trade) && HasSeen(trade, market, "FAILED") && !HasSeen(trade, market, "SETTLED")
            : !isAwaited && overdueKey is null && MayHaveSettled(trade, market);
        var isExpected = isAwaited || overdueKey is not null;
        AccountEvent outcome = status is null ? fill : JojoMapping.ToPendingFill(fill, trade, status.Value);

        // The gap goes first: after a checkpoint that ended with the outcome, nothing would bring it.
        if (isContradicted)
        {
            ReportReversal(trade, market);
        }

        var isNew = market.Trades.EmitOnce(outcome, trade.Id, isExpected);
        if (status is not null)
        {
            market.NoteInDoubt(trade.Id);
        }

        // An outcome that waits for REST may be of another trade with this id.
        if (isAwaited && market.Trades.HasSeen(outcome.Key!))
        {
            market.StopAwaiting(trade.Id, trade.IsBuyer);
        }

        if (overdueKey is not null && market.Trades.HasSeen(outcome.Key!))
        {
            context.CloseGap(overdueKey);
        }

        return isNew;
    }

    /// <summary>Takes up a match that an earlier run awaited. Its outcome may have come after that run's marks had stopped.</summary>
    public void Restore(JojoTrade match, JojoMarketState market, long matchedAt)
    {
        market.Await(match.Id, match.IsBuyer, matchedAt);
        if (HasSeen(match, market, "SETTLED") || HasSeen(match, market, "FAILED"))
        {
            market.StopAwaiting(match.Id, match.IsBuyer);
        }
    }

    /// <summary>Gives up on the matches that the chain has left undecided for too long.</summary>
    public void ReportOverdue(JojoMarketState market)
    {
        foreach (var (id, isBuyer, matchedAt) in market.Overdue(context.CatchUpBegan))
        {
            if (!market.Trades.PrecedesReset(matchedAt))
            {
                context.Emit(ToOverdueGap(market, id, isBuyer, matchedAt));
            }

            market.StopAwaiting(id, isBuyer);
            market.NoteInDoubt(id);
        }
    }

    private Gap ToOverdueGap(JojoMarketState market, long id, bool isBuyer, DateTimeOffset matchedAt) => new()
    {
        Account = account,
        Key = market.OverdueKey(id, isBuyer, matchedAt),
        Kind = GapKind.Unavailable,
        Scope = GapScope.Fills,
        Symbol = market.Id,
        Reason = FormattableString.Invariant($"The trade {id} has neither settled nor failed after an hour, ")
            + "or REST no longer lists it. If it settles now, only the socket can tell.",
        From = matchedAt,

        // With no cursor, the match may be the only row known, and then nothing else would show a cut that took later ones too.
        To = market.Trades.Cursor is null ? context.VenueNow : matchedAt.AddMilliseconds(1),
    };

    private void ApplyMatch(PendingFill match, JojoTrade trade, JojoMarketState market)
    {
        if (match.Status == SettlementStatus.Unknown && HasSeen(trade, market, "SETTLED") && !HasSeen(trade, market, trade.Status))
        {
            // How a failure is spelled is not published.
            ReportReversal(trade, market);
        }

        if (HasSeen(trade, market, "SETTLED") || HasSeen(trade, market, "FAILED"))
        {
            return;
        }

        market.Trades.EmitOnce(match, trade.Id);
        if (market.Trades.Defers(trade.Id, trade.Time))
        {
            // Its outcome may wait behind it, and would then be emitted unseen by us. REST lists it if it stays open.
            return;
        }

        // Where facts have been forgotten, the outcome may have been delivered already.
        var isBeyondCursor = market.Trades.Cursor is not { } cursor || trade.Id > cursor;
        if (context.CanCatchUp && isBeyondCursor && FindOverdueGap(trade, market) is null && !market.Trades.HasForgotten(trade.Id))
        {
            market.Await(trade.Id, trade.IsBuyer, (trade.Time ?? context.VenueNow).ToUnixTimeMilliseconds());
        }

        if (context.Origin != Origin.Live && market.Awaits(trade))
        {
            market.NoteListed(trade.Id, trade.IsBuyer);
        }
    }

    private string? FindOverdueGap(JojoTrade trade, JojoMarketState market) =>
        market.MayBeInDoubt(trade)
        && context.VenueNow - trade.Time > JojoMarketState.LongestUnlisted
        && market.OverdueKey(trade.Id, trade.IsBuyer, trade.Time!.Value) is var key
        && context.IsGapOpen(key) ? key : null;

    private bool MayHaveSettled(JojoTrade trade, JojoMarketState market) => !HasSeen(trade, market, "FAILED")
        && (HasSeen(trade, market, "SETTLED") || (context.Origin == Origin.Live && market.Trades.HasForgotten(trade.Id)));

    private bool HasSeen(JojoTrade trade, JojoMarketState market, string status) =>
        market.Trades.HasSeen(JojoMapping.KeyOf(trade, account, status));

    /// <summary>A fill is final, so nothing can take it back. A reader of fills and gaps alone must still hear of this.</summary>
    private void ReportReversal(JojoTrade trade, JojoMarketState market)
    {
        var fillKey = JojoMapping.KeyOf(trade, account, "SETTLED");

        // After a reset the other outcome may be another trade's, and among folded facts there may have been none.
        var fill = JojoMapping.ToFill(trade, account);
        var history = market.Trades;
        var isOtherTrade = history.HasSeenOther(fillKey, fill) || history.HasSeenOther(JojoMapping.KeyOf(trade, account, "FAILED"), fill);
        var mayNeverHaveSettled = trade.Status != "SETTLED" && !history.HasSeen(fillKey)
            && (trade.Id > (history.Cursor ?? long.MinValue) || history.ShowsNewIds(fill, trade.Id));
        var gap = new Gap
        {
            Account = account,
            Key = $"{fillKey}:reversed",
            Kind = isOtherTrade || mayNeverHaveSettled ? GapKind.Unavailable : GapKind.Reversed,
            FactKey = fillKey,
            Scope = GapScope.Fills,
            Symbol = market.Id,
            Reason = $"The venue reports a trade as failed that may also be delivered as the fill {fillKey}. "
                + "If so, take it out of your books.",
            From = trade.Time,
            To = trade.Time,
        };
        history.EmitOnce(gap, trade.Id, awaited: true);
    }
}
