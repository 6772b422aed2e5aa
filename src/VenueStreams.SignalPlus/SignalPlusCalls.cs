using VenueStreams.Adapters;
using VenueStreams.Json;

namespace VenueStreams.SignalPlus;

internal static class SignalPlusCalls
{
    private const string Root = "/tt/themis-broker/openapi/portfolios";
    private const int PageSize = 50;

    private static readonly JsonValueReader<SignalPlusPortfolioInfo> ReadInfo = RestEnvelope<SignalPlusPortfolioInfo>.CreateReader(SignalPlusPortfolioInfo.Shape);
    private static readonly JsonValueReader<PortfolioPage> ReadPage = RestEnvelope<PortfolioPage>.CreateReader(PortfolioPage.Shape);

    public static RestCall<SignalPlusPortfolioInfo> Info(string portfolioId) => new(Root + "/info", ReadInfo, ("portfolioId", portfolioId));

    /// <summary>Yields the call for each page, and needs its result before going on. Pages shift as portfolios arrive, so ids can repeat.</summary>
    public static IEnumerable<RestCall<PortfolioPage>> Pages(string account, bool openOnly, long? submittedSince)
    {
        for (var page = 1; ; page++)
        {
            var call = new RestCall<PortfolioPage>(
                Root + "/page", ReadPage, ("accountId", account), ("portfolioType", "BALANCE"), ("portfolioTag", openOnly ? "OPEN_ORDER" : null),
                ("startTimestamp", submittedSince), ("pageSize", PageSize), ("currentPage", page));
            yield return call;
            if (page >= call.Result.PageCount || call.Result.PortfolioIds.Count == 0)
            {
                yield break;
            }
        }
    }
}
