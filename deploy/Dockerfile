# From the top of the checkout: docker build -f deploy/Dockerfile -t sluice .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
RUN mkdir /data && chown "$APP_UID" /data
ENV ASPNETCORE_HTTP_PORTS=""
USER $APP_UID
VOLUME /data
EXPOSE 5080
ENTRYPOINT ["/app/sluice"]
CMD ["serve", "--data", "/data", "--urls", "http://0.0.0.0:5080"]
