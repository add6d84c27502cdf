FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/bin bin
COPY --from=build /app/data data
COPY --from=build /app/dist dist
RUN install -d -o node -g node /var/lib/swath /storage
USER node

# On 0.0.0.0 Swath starts only with SWATH_JWT_SECRET, SWATH_JWKS_URL or SWATH_ALLOW_UNAUTHENTICATED.
ENV SWATH_HOST=0.0.0.0 SWATH_PORT=4000 SWATH_DATA=/var/lib/swath
VOLUME /var/lib/swath
EXPOSE 4000
HEALTHCHECK CMD node -e "fetch('http://127.0.0.1:' + process.env.SWATH_PORT + '/healthz').then((r) => process.exit(r.ok ? 0 : 1))"
ENTRYPOINT ["node", "bin/swath.cjs"]
CMD ["serve"]
